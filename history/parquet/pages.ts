// Splits a column chunk into its pages. The numbers are those of Parquet's Thrift definition.
import { deserializeTCompactProtocol } from 'hyparquet/src/thrift.js';
import type { Decompress } from './codecs.ts';
import { ensure } from './unusual.ts';

const [DATA_PAGE, DICTIONARY_PAGE, DATA_PAGE_V2] = [0, 2, 3];
const [PLAIN, PLAIN_DICTIONARY, RLE, RLE_DICTIONARY] = [0, 2, 3, 8];

export interface Page {
  /** `positions` are positions in the chunk's dictionary. */
  readonly holds: 'dictionary' | 'values' | 'positions';
  /** Its rows, or a dictionary's entries. */
  readonly count: number;
  /** For each row, 1 if it has a value and 0 if it is NULL, encoded as in hybrid.ts. */
  readonly levels?: Uint8Array;
  readonly body: Uint8Array;
}

export const viewOf = ({ buffer, byteOffset, length }: Uint8Array): DataView =>
  new DataView(buffer, byteOffset, length);

function heldIn(encoding: number): Page['holds'] {
  ensure([PLAIN, PLAIN_DICTIONARY, RLE_DICTIONARY].includes(encoding), `a page has encoding ${encoding}`);
  return encoding === PLAIN ? 'values' : 'positions';
}

type Header = ReturnType<typeof deserializeTCompactProtocol>;

function pageOf(header: Header, stored: Uint8Array, optional: boolean, decompress: Decompress): Page {
  const { field_1: type, field_2: size } = header;
  if (type === DICTIONARY_PAGE) {
    const { field_1: count, field_2: encoding } = header.field_7;
    ensure(encoding === PLAIN || encoding === PLAIN_DICTIONARY, `a dictionary has encoding ${encoding}`);
    return { holds: 'dictionary', count, body: decompress(stored, size) };
  }
  if (type === DATA_PAGE) {
    const { field_1: count, field_2: encoding, field_3: levelEncoding } = header.field_5;
    const bytes = decompress(stored, size);
    if (!optional) return { holds: heldIn(encoding), count, body: bytes };
    const end = 4 + viewOf(bytes).getUint32(0, true);
    ensure(levelEncoding === RLE && end <= bytes.length, 'a page has unusual levels');
    return { holds: heldIn(encoding), count, levels: bytes.subarray(4, end), body: bytes.subarray(end) };
  }
  ensure(type === DATA_PAGE_V2, `a page has type ${type}`);
  const { field_1: count, field_4: encoding, field_5: end, field_6: repeats, field_7: compressed } = header.field_8;
  ensure(repeats === 0 && end >= 0 && end <= stored.length && optional === end > 0, 'a page has unusual levels');
  const rest = stored.subarray(end);
  const body = compressed === false || rest.length === 0 ? rest : decompress(rest, size - end);
  return { holds: heldIn(encoding), count, levels: optional ? stored.subarray(0, end) : undefined, body };
}

/** Each page's bytes last only until the next is asked for. */
export function* pagesOf(chunk: Uint8Array, optional: boolean, decompress: Decompress): Generator<Page> {
  const reader = { view: viewOf(chunk), offset: 0 };
  while (reader.offset < chunk.length) {
    const header = deserializeTCompactProtocol(reader);
    const start = reader.offset;
    reader.offset += header.field_3;
    ensure(header.field_2 >= 0 && reader.offset >= start && reader.offset <= chunk.length, 'a page is cut short');
    yield pageOf(header, chunk.subarray(start, reader.offset), optional, decompress);
  }
}
