// A sweep on this machine:
//   1. file.ts, grid.ts and job.ts  read the sweep, number its variants and check them;
//   2. threads.ts and batch.ts      replay them on every core, over one copy of the history;
//   3. journal.ts                   keeps each finished batch, so that an interrupted sweep resumes;
//   4. reduce.ts                    makes the table, and measures how much of the winner is luck;
//   5. results.ts                   writes the table and the report.

import { availableParallelism } from 'node:os';
import { buildId } from '../../history/cache/build-id.ts';
import { Evaluator } from '../../history/expressions/evaluator.ts';
import type { History } from '../../history/read.ts';
import { sha256Of } from '../../history/sha256.ts';
import type { Shelved } from '../chain/read.ts';
import { underlyingRecords } from '../chain/record.ts';
import { KeptColumns } from '../replay/kept-columns.ts';
import type { HistoryOptions } from '../replay/open.ts';
import { Workbench } from '../replay/workbench.ts';
import { overridesRecord } from '../results/overrides.ts';
import { historyWarnings, isSynthetic } from '../results/provenance.ts';
import { type BatchResult, batchesOf } from './batch.ts';
import type { Grid } from './grid.ts';
import { historyFor, withShelf } from './history.ts';
import { type Job, methodologyOf } from './job.ts';
import { Journal } from './journal.ts';
import { type Provenance, reduceSweep, type Sweep } from './reduce.ts';
import { checkSweepResults, type Destination, sweepFiles, writeSweepResults } from './results.ts';
import { Threads } from './threads.ts';

export interface SweepOptions extends HistoryOptions, Destination {
  /** Default: one for each core. */
  readonly threads?: number;
  /** `resumed` of the `done` variants come from an earlier, interrupted run. */
  readonly onProgress?: (done: number, resumed: number) => void;
}

/** Fewer variants than this do not repay starting a thread. */
const VARIANTS_A_THREAD = 16;

export function provenanceOf(job: Job, history: Shelved): Provenance {
  const { market, inputs } = history;
  const [bench, methodology] = [new Workbench(history, new Evaluator()), methodologyOf(job)];
  return {
    overrides: overridesRecord(methodology),
    underlyings: underlyingRecords(bench.chains.linksOf(methodology)),
    inputs,
    synthetic: isSynthetic(market),
    warnings: historyWarnings(bench, methodology),
    firstDay: market.firstDay,
    lastDay: market.lastDay,
  };
}

function keyOf(job: Job, { inputs }: History): string {
  const text = JSON.stringify([buildId(), job, inputs], (_, value) => (value instanceof Map ? [...value] : value));
  return sha256Of(text).slice(0, 32);
}

export async function runSweep(asked: Job, grid: Grid, options: SweepOptions): Promise<Sweep> {
  const { out, onProgress } = options;
  await checkSweepResults(options);
  const threads = new Threads(
    options.threads ?? Math.min(availableParallelism(), Math.ceil(grid.count / VARIANTS_A_THREAD)),
  );
  try {
    const [job, evaluator] = [await withShelf(asked), new Evaluator()];
    const history = await historyFor(job, options.history, options, evaluator).finally(() => evaluator.close());
    const provenance = provenanceOf(job, history);
    const journal = new Journal(out, keyOf(job, history));
    const results = new Map(journal.read().map((result) => [result.start, result]));
    const resumed = [...results.values()].reduce((sum, { outcomes }) => sum + outcomes.length, 0);
    let done = resumed;
    onProgress?.(done, resumed);

    const kept = options.cache === false ? undefined : await KeptColumns.open(history, methodologyOf(job)[0].rules.id);
    const all = batchesOf(grid.count, Math.min(25, Math.ceil(grid.count / 100)));
    await threads.run(
      { job, history, kept: kept?.earlier, batches: all.filter(({ start }) => !results.has(start)) },
      (result: BatchResult) => {
        journal.append(result);
        results.set(result.start, result);
        done += result.outcomes.length;
        onProgress?.(done, resumed);
      },
    );

    let sweep: Sweep;
    try {
      sweep = reduceSweep(job, grid, [...results.values()], provenance);
    } catch (error) {
      journal.remove();
      throw error;
    }
    await writeSweepResults(sweepFiles(sweep, job, grid), sweep.record, options);
    journal.remove();
    return sweep;
  } finally {
    await threads.close();
  }
}
