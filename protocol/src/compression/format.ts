// What the encoder and the decoder of batches agree on. docs/protocol.md gives the layout.
import { CODEC_NONE } from '../wire/constants.js';

/** A batch's codec byte. All but `none` add the batch to the history of its direction. */
export const Codec = { none: CODEC_NONE, stored: 1, deflated: 2, difference: 3, echo: 4 } as const;

/** Room for two frames of 1080p. */
export const HISTORY_WORDS = 1 << 22;
/** Words are predicted, and marked as changed, in blocks of this many. */
export const BLOCK_WORDS = 32;

/** Raw DEFLATE (RFC 1951), from the platform. */
export interface Deflate {
  /** `expects` says which effort pays: looking for repeated strings, or only for runs of one byte. */
  compress(bytes: Uint8Array, expects: 'strings' | 'runs'): Uint8Array;
  /** Throws if the stream is broken. It may stop, or throw, once it has made more than `size` bytes. */
  expand(bytes: Uint8Array, size: number): Uint8Array;
}

const HIGH_BITS = 0x80808080 | 0;
const LOW_BITS = 0x7f7f7f7f;

/** Each of four bytes by itself, modulo 256. That suits pixels, and costs floats little. */
export function subtractBytes(a: number, b: number): number {
  return ((a | HIGH_BITS) - (b & LOW_BITS)) ^ ((a ^ ~b) & HIGH_BITS);
}

export function addBytes(a: number, b: number): number {
  return ((a & LOW_BITS) + (b & LOW_BITS)) ^ ((a ^ b) & HIGH_BITS);
}

export function hash(word: number, bits: number): number {
  return Math.imul(word, 0x9e3779b1) >>> (32 - bits);
}

export function blocksOf(words: number): number {
  return Math.ceil(words / BLOCK_WORDS);
}
