import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { openDuckDb, sqlText } from '../../../history/duckdb.ts';

async function copyOf(query: string, options: string) {
  const folder = mkdtempSync(join(tmpdir(), 'parquet-'));
  const { connection, close } = await openDuckDb();
  try {
    await connection.run(`COPY (${query}) TO ${sqlText(join(folder, 'new'))} (${options})`);
    return readFileSync(join(folder, 'new'));
  } finally {
    close();
    rmSync(folder, { recursive: true });
  }
}

/** The bytes of a query's rows, written with DuckDB's COPY `options`. */
export const parquetOf = (query: string, options = 'COMPRESSION zstd') => copyOf(query, `FORMAT parquet, ${options}`);

export const csvOf = (query: string) => copyOf(query, 'FORMAT csv');

/** Gathers the reasons for which prices were left to DuckDB. */
export function watchFallbacks() {
  const reasons: string[] = [];
  vi.stubEnv('GROUNDRULES_DEBUG', '1');
  const spy = vi.spyOn(console, 'error').mockImplementation((line) => void reasons.push(line));
  onTestFinished(() => {
    vi.unstubAllEnvs();
    spy.mockRestore();
  });
  return reasons;
}
