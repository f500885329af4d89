// The library publishes no types for its core. package.json pins the version that these describe.
declare module '@foxglove/wasm-zstd/dist/wasm-zstd.js' {
  export default function load(): Promise<{
    readonly HEAPU8: Uint8Array;
    _malloc(bytes: number): number;
    _free(start: number): void;
    /** The size of the result, or -1. */
    _decompress(into: number, room: number, from: number, bytes: number): number;
  }>;
}
