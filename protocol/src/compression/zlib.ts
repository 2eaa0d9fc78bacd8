// DEFLATE from a module like Node's zlib, which client and server hand in.
import type { Deflate } from './format.js';

export interface Zlib {
  deflateRawSync(bytes: Uint8Array, options: object): Uint8Array;
  inflateRawSync(bytes: Uint8Array, options: object): Uint8Array;
}

const Z_RLE = 3;
/** Short blocks, each with its own code, follow the planes of a difference more closely. */
const OPTIONS = { strings: { level: 1 }, runs: { level: 1, strategy: Z_RLE, memLevel: 7 } };
/** Output that fits one chunk is not copied again. zlib's smallest chunk is this size. */
const SPARE_BYTES = 64;

export function zlibDeflate(zlib: Zlib): Deflate {
  return {
    compress: (bytes, expects) =>
      zlib.deflateRawSync(bytes, { ...OPTIONS[expects], chunkSize: bytes.length + SPARE_BYTES }),
    expand(bytes, size) {
      const buffer = zlib.inflateRawSync(bytes, { chunkSize: size + SPARE_BYTES, maxOutputLength: size });
      // A plain Uint8Array, because `slice` on Node's Buffer does not copy.
      return new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.length);
    },
  };
}
