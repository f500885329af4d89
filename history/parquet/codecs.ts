/// <reference path="./wasm-zstd.d.ts" />
import { readVarInt } from 'hyparquet/src/thrift.js';
import { snappyUncompressor } from 'hysnappy';
import { viewOf } from './pages.ts';
import { ensure } from './unusual.ts';

/** The result is overwritten by the next call. */
export type Decompress = (bytes: Uint8Array, size: number) => Uint8Array;

/** Calls the library's core, since its wrapper would allocate and copy each page once more. */
async function zstd(): Promise<Decompress> {
  const core = await (await import('@foxglove/wasm-zstd/dist/wasm-zstd.js')).default();
  let [room, start] = [0, 0];
  return (bytes, size) => {
    if (size + bytes.length > room) {
      core._free(start);
      room = 2 * (size + bytes.length);
      start = core._malloc(room);
      ensure(start > 0, 'a page is too large');
    }
    core.HEAPU8.set(bytes, start + size);
    ensure(core._decompress(start, size, start + size, bytes.length) === size, 'a page is damaged');
    return core.HEAPU8.subarray(start, start + size);
  };
}

function snappy(): Decompress {
  const uncompress = snappyUncompressor();
  return (bytes, size) => {
    const stated = readVarInt({ view: viewOf(bytes), offset: 0 });
    ensure(stated === size, 'a page is damaged');
    return uncompress(bytes, size);
  };
}

const CODECS: Record<string, () => Decompress | Promise<Decompress>> = {
  ZSTD: zstd,
  SNAPPY: snappy,
  UNCOMPRESSED: (): Decompress => (bytes) => bytes,
};

export async function loadCodec(name: string): Promise<Decompress> {
  ensure(Object.hasOwn(CODECS, name), `it is compressed with ${name}`);
  return CODECS[name]();
}
