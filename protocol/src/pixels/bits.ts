// Converts between an image of the type BITMAP and one with a byte for each pixel. Neither has padded rows.
import type { Shape } from './shape.js';

export function bitsToBytes(shape: Shape, bits: Uint8Array, lsbFirst: number): Uint8Array {
  const bytes = new Uint8Array(shape.width * shape.height * shape.depth);
  eachBit(shape, lsbFirst, (pixel, at, shift) => (bytes[pixel] = (bits[at]! >> shift) & 1));
  return bytes;
}

/** Each pixel keeps its lowest bit. */
export function bytesToBits(shape: Shape, bytes: Uint8Array, lsbFirst: number): Uint8Array {
  const bits = new Uint8Array(shape.size);
  eachBit(shape, lsbFirst, (pixel, at, shift) => (bits[at]! |= (bytes[pixel]! & 1) << shift));
  return bits;
}

function eachBit(shape: Shape, lsbFirst: number, visit: (pixel: number, at: number, shift: number) => unknown): void {
  const { width, height, depth, rowBytes, isEmpty } = shape;
  if (isEmpty) return;
  for (let row = 0; row < height * depth; row++) {
    for (let x = 0; x < width; x++) visit(row * width + x, row * rowBytes + (x >> 3), lsbFirst ? x & 7 : 7 - (x & 7));
  }
}
