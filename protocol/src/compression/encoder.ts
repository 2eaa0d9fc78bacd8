// Compresses the batches of one direction. Each must reach the decoder once, and in order.
import { Subtractor } from './difference.js';
import { Codec, type Deflate } from './format.js';
import { History } from './history.js';
import { Predictor } from './predictor.js';
import { packSections } from './sections.js';

/** A smaller batch is about one packet whatever is done to it. */
const MIN_BYTES = 512;
/** A result that keeps more than this share of the batch is not worth the time to decode it. */
const WORTHWHILE = 0.95;
/** Above this share the batch is probably new. If it is text, plain deflate does better. */
const POORLY_PREDICTED = 1 / 3;
const MAX_REST_BYTES = 4 << 20;

export interface EncodedBatch {
  readonly codec: number;
  /** The records themselves, unless they have shrunk. */
  readonly body: Uint8Array;
}

export class BatchEncoder {
  private readonly history = new History();
  private readonly predictor = new Predictor(this.history.words);
  private readonly subtractor = new Subtractor(this.history.words, this.predictor);
  /** Of the record that the batch begins in. */
  private opcode = 0;
  /** The latest run of batches that did not shrink. As many bytes again of their kind are then sent without a try. */
  private noise = { opcode: -1, bytes: 0, rest: 0 };

  constructor(private readonly deflate: Deflate) {}

  /** `beginsRecord` is false for the later pieces of a long record. */
  encode(records: Uint8Array, beginsRecord: boolean, mayShrink = true): EncodedBatch {
    const size = records.length;
    if (size < MIN_BYTES) return { codec: Codec.none, body: records };
    const start = this.history.append(records);
    if (beginsRecord) {
      this.opcode = this.history.words[start]! >>> 16;
      this.predictor.noteHeader(start);
    }
    const stored = { codec: Codec.stored, body: records };
    if (!mayShrink) return stored;
    const { noise, opcode } = this;
    const isSuspect = opcode === noise.opcode;
    if (isSuspect && noise.rest >= size) {
      noise.rest -= size;
      return stored;
    }
    const shrunk = this.shrink(records, start, beginsRecord);
    if (shrunk.body.length <= WORTHWHILE * size) {
      if (isSuspect) noise.bytes = noise.rest = 0;
      return shrunk;
    }
    const bytes = size + (isSuspect ? 2 * noise.bytes : 0);
    this.noise = { opcode, bytes: Math.min(bytes, MAX_REST_BYTES), rest: isSuspect ? noise.bytes : 0 };
    return stored;
  }

  private shrink(records: Uint8Array, start: number, beginsRecord: boolean): EncodedBatch {
    const size = records.length;
    const { outline, planes } = this.subtractor.subtract(start, size / 4);
    const difference = packSections(this.deflate, size, [
      { bytes: outline, expects: 'strings' },
      { bytes: planes, expects: 'runs' },
    ]);
    if (beginsRecord && difference.length > POORLY_PREDICTED * size) {
      const body = packSections(this.deflate, size, [{ bytes: records, expects: 'strings' }]);
      if (body.length < difference.length) return { codec: Codec.deflated, body };
    }
    return { codec: Codec.difference, body: difference };
  }
}
