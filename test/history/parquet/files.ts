import { onTestFinished, vi } from 'vitest';
import { copyOf } from '../folder.ts';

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
