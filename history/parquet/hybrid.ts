// Parquet's encoding of small whole numbers: runs of one number, and stretches packed at a few bits each.
import { readVarInt } from 'hyparquet/src/thrift.js';
import { viewOf } from './pages.ts';
import { ensure } from './unusual.ts';

/** One 32-bit read then holds a whole number, wherever in a byte it starts. */
const MOST_BITS = 25;

/** The bytes with room after them, so that the last number can be read like the rest. */
let padded = new Uint8Array(0);

/** False if a number is no position in `table`. */
function unpack(
  view: DataView,
  start: number,
  width: number,
  table: Int32Array,
  out: Int32Array,
  from: number,
  to: number,
): boolean {
  const mask = (1 << width) - 1;
  const size = table.length;
  for (let row = from, bit = 0; row < to; row++, bit += width) {
    const position = (view.getInt32(start + (bit >>> 3), true) >> (bit & 7)) & mask;
    if (position >= size) return false;
    out[row] = table[position];
  }
  return true;
}

/** Decodes numbers of `width` bits, and fills `out` with what `table` has at those positions. */
export function lookUp(bytes: Uint8Array, width: number, table: Int32Array, out: Int32Array): void {
  ensure(width <= MOST_BITS, 'a dictionary is too large');
  if (padded.length < bytes.length + 4) padded = new Uint8Array(2 * bytes.length + 4);
  padded.set(bytes);
  const view = viewOf(padded);
  const reader = { view, offset: 0 };
  for (let row = 0; row < out.length; ) {
    const header = readVarInt(reader);
    const isPacked = (header & 1) === 1;
    const length = header >>> 1;
    const end = Math.min(out.length, row + (isPacked ? 8 * length : length));
    const start = reader.offset;
    reader.offset += Math.ceil(((isPacked ? end - row : 1) * width) / 8);
    ensure(reader.offset <= bytes.length, 'a page is cut short');
    if (isPacked) ensure(unpack(view, start, width, table, out, row, end), 'a position is outside the dictionary');
    else {
      let position = 0;
      for (let at = reader.offset - 1; at >= start; at--) position = position * 256 + padded[at];
      ensure(position < table.length, 'a position is outside the dictionary');
      out.fill(table[position], row, end);
    }
    row = end;
  }
}
