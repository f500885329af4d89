// The innermost loop of every run: a period's positions, summed day by day.
import type { Period } from './levels.ts';
import { FLOW, type Position } from './track.ts';

/** By day of the period. `joined` is the change in the number of positions. */
export type Sums = Record<'close' | 'inflow' | 'gross' | 'net' | 'joined', Float64Array>;

interface Scratch {
  readonly sums: Sums;
  readonly spares: readonly Float64Array[];
}

let memory = new Float64Array(0);
/** Views of `memory`, by the length of the period. Making them anew would take a good part of the time. */
const scratches = new Map<number, Scratch>();

function clearedScratch(days: number): Scratch {
  const size = days + 1;
  if (memory.length < 9 * size) {
    memory = new Float64Array(9 * size);
    scratches.clear();
  }
  memory.fill(0, 0, 5 * size);
  let scratch = scratches.get(days);
  if (!scratch) {
    const part = (i: number): Float64Array => memory.subarray(i * size, (i + 1) * size);
    const sums = { close: part(0), inflow: part(1), gross: part(2), net: part(3), joined: part(4) };
    scratch = { sums, spares: [5, 6, 7, 8].map((i) => part(i).subarray(0, days)) };
    scratches.set(days, scratch);
  }
  return scratch;
}

/** A position's values on each day of the period, zero where it is not held. If need be they are put in `spare`. */
function valuesOver(from: number, spare: Float64Array, position: Position | undefined): Float64Array {
  if (!position) return spare.fill(0);
  const { track } = position;
  if (track.from === from && track.values.length >= spare.length) return track.values;
  const { values } = track;
  const offset = track.from - from;
  const room = spare.length - offset;
  spare.fill(0).set(values.length > room ? values.subarray(0, room) : values, offset);
  return spare;
}

/**
 * Four at a time, so that each sum is read and written a quarter as often. Who is grouped with whom must not depend
 * on who leaves later, or a longer run would round an earlier day's sum differently.
 */
function addFourTracks(
  close: Float64Array,
  { from, to, positions }: Period,
  at: number,
  spares: Scratch['spares'],
): void {
  const a = valuesOver(from, spares[0], positions[at]);
  const b = valuesOver(from, spares[1], positions[at + 1]);
  const c = valuesOver(from, spares[2], positions[at + 2]);
  const d = valuesOver(from, spares[3], positions[at + 3]);
  const ka = positions[at].scale;
  const kb = positions[at + 1]?.scale ?? 0;
  const kc = positions[at + 2]?.scale ?? 0;
  const kd = positions[at + 3]?.scale ?? 0;
  const days = to - from + 1;
  for (let i = 0; i < days; i++) close[i] += ka * a[i] + kb * b[i] + (kc * c[i] + kd * d[i]);
}

function addFlows({ inflow, gross, net }: Sums, from: number, to: number, { track: { flows }, scale }: Position): void {
  for (let at = 0; at < flows.length && flows[at + FLOW.t] <= to; at += FLOW.length) {
    const i = (flows[at + FLOW.t] - from) | 0;
    inflow[i] += scale * flows[at + FLOW.inflow];
    gross[i] += scale * flows[at + FLOW.dividend];
    net[i] += scale * flows[at + FLOW.netDividend];
  }
}

function sumAnew(period: Period): Sums {
  const { from, to, positions } = period;
  const days = to - from + 1;
  const { sums, spares } = clearedScratch(days);
  for (const position of positions) {
    const { track, scale } = position;
    const offset = track.from - from;
    const held = Math.min(track.to, to) - track.from + 1;
    addFlows(sums, from, to, position);
    if (offset + held < days) sums.inflow[offset + held] -= scale * track.values[held - 1];
    sums.joined[offset] += 1;
    sums.joined[offset + held] -= 1;
  }
  for (let at = 0; at < positions.length; at += 4) addFourTracks(sums.close, period, at, spares);
  return sums;
}

function holdsTheSame(a: Period, b: Period): boolean {
  if (a.from !== b.from || a.to !== b.to || a.positions.length !== b.positions.length) return false;
  return a.positions.every(
    ({ track, scale }, at) => scale === b.positions[at].scale && track === b.positions[at].track,
  );
}

/** Neighbours in a sweep often hold just the same, as when the cap that tells them apart does not bind. */
let latest: { readonly period: Period; readonly sums: Sums } | undefined;

/** The arrays are only to be read, and only until the next call. */
export function sumPositions(period: Period): Sums {
  if (!latest || !holdsTheSame(latest.period, period)) latest = { period, sums: sumAnew(period) };
  return latest.sums;
}
