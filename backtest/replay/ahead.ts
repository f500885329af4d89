// Works out the measures of all reviews before the first, which is twice as fast as a review at a time.
import type { Rebalance } from '../../engine/calendar/schedule.ts';
import { InputError } from '../../engine/errors.ts';
import { measureOf } from '../../engine/measures/registry.ts';
import type { Column } from '../../engine/review/column.ts';
import { numberColumns } from '../../engine/review/table.ts';
import type { RuleVersion } from '../../engine/spec/rules.ts';
import type { Plan } from './plan.ts';
import type { Sheet } from './sheet.ts';
import type { Workbench } from './workbench.ts';

async function measureAll(sheets: readonly Sheet[], { measures }: Plan): Promise<void> {
  const tables = sheets.map(({ table }) => table);
  for (const plan of measures.values()) {
    if (plan.from !== 'measure') continue;
    // Not worked out at all if the cache has every one.
    let columns: Column[] | undefined;
    for (const [i, { memo }] of sheets.entries()) {
      await memo.get(plan.key, () => {
        columns ??= numberColumns(tables, (table) => measureOf(plan.spec).prepare(plan.spec, table));
        return columns[i];
      });
    }
  }
}

export async function measureAhead(
  bench: Workbench,
  rebalances: readonly Rebalance[],
  planFor: (version: RuleVersion) => Promise<Plan>,
): Promise<void> {
  try {
    for (const version of new Set(rebalances.map((rebalance) => rebalance.version))) {
      const reviews = rebalances.filter((rebalance) => rebalance.version === version && rebalance.kind !== 'recap');
      const sheets = reviews.map((review) => bench.sheet(review));
      await measureAll(sheets, await planFor(version));
    }
  } catch (error) {
    // The replay meets the same fault, in date order and with its place in the rules.
    if (!(error instanceof InputError)) throw error;
  }
}
