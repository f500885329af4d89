import { expect, test } from 'vitest';
import { sumPositions } from '../../../engine/levels/sums.ts';

const trackOf = (...values) => ({ from: 1, to: 2, values: Float64Array.from(values), flows: [] });
const [a, b, c] = [trackOf(1, 2), trackOf(10, 20), trackOf(100, 200)];

test('a period that differs from the one before in any way is summed afresh', () => {
  const closes = (to, ...held) => {
    const positions = held.map(([track, scale]) => ({ track, scale }));
    return [...sumPositions({ from: 1, to, positions }).close.subarray(0, to)];
  };
  expect(closes(1, [a, 1], [b, 1])).toEqual([11]);
  expect(closes(2, [a, 1], [b, 1])).toEqual([11, 22]);
  expect(closes(2, [a, 1], [b, 1])).toEqual([11, 22]);
  expect(closes(2, [a, 1], [b, 2])).toEqual([21, 42]);
  expect(closes(2, [a, 1], [c, 2])).toEqual([201, 402]);
  expect(closes(2, [a, 1], [c, 2], [b, 1])).toEqual([211, 422]);
});
