import { once } from 'node:events';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, it, vi } from 'vitest';
import { read } from '../folder.ts';
import { parquetOf, watchFallbacks } from './files.ts';

const threads = vi.hoisted(() => ({ script: '', reports: [] }));

vi.mock('node:os', async (original) => ({ ...(await original()), availableParallelism: () => 2 }));

// A thread runs the bundle, since it cannot load TypeScript.
vi.mock('node:worker_threads', async (original) => {
  const real = await original();
  class Worker extends real.Worker {
    constructor(script, options) {
      const isDecoder = String(script).endsWith('prices-worker.js');
      super(isDecoder ? pathToFileURL(threads.script) : script, options);
      if (isDecoder) threads.reports.push(once(this, 'message').catch(() => [[]]));
    }
  }
  return { ...real, Worker };
});

/** 1,000 securities with 4,000 days each. A close tells its own security and day. */
const rowsWith = (close) => `SELECT DATE '2000-01-01' + (i % 4000)::INT AS date, 'S' || (1000 + i // 4000) AS id,
  ${close}::DOUBLE AS close FROM range(4000000) t(i)`;

const SECURITIES = `id,currency\n${Array.from({ length: 1000 }, (_, at) => `S${1000 + at},USD\n`).join('')}`;
const load = (file) => read({ 'securities.csv': SECURITIES, 'prices.csv': null, 'prices.parquet': file });

let sound: Buffer;
beforeAll(async () => {
  sound = await parquetOf(rowsWith('(i + 1)'));
});

function expectEveryRow({ market: { prices } }) {
  expect(prices.close).toHaveLength(4_000_000);
  expect(prices.close.every((close, row) => close === row + 1)).toBe(true);
  // 2000-01-01 is day 10,957.
  expect(prices.day.every((day, row) => day === 10_957 + (row % 4000))).toBe(true);
  expect(prices.first.every((row, security) => row === 4000 * security)).toBe(true);
}

it('shares a large table among other threads', async () => {
  threads.script = 'dist/prices-worker.js';
  const fallbacks = watchFallbacks();
  expectEveryRow(await load(sound));
  const parts = (await Promise.all(threads.reports.slice(-2))).flat(2);
  expect(parts.reduce((rows, { count }) => rows + count, 0)).toBe(4_000_000);
  expect(fallbacks).toEqual([]);
});

it('decodes it all when no other thread can start', async () => {
  threads.script = 'dist/no-such-worker.js';
  const fallbacks = watchFallbacks();
  expectEveryRow(await load(sound));
  expect(fallbacks).toEqual([]);
});

it('names a fault that another thread met', async () => {
  threads.script = 'dist/prices-worker.js';
  const fallbacks = watchFallbacks();
  await expect(load(await parquetOf(rowsWith('IF(i = 6, -1, 1)')))).rejects.toThrow(/^prices.parquet, row 7.*close/);
  expect(fallbacks).toEqual([expect.stringContaining('another thread gave up')]);
});
