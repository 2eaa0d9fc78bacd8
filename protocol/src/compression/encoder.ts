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
/** Above this share the batch is probably new. Plain deflate may then do better, as it does for text. */
const POORLY_PREDICTED = 1 / 3;
const MAX_TURNS = 24;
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
  /** Trying both ways takes twice the time, so the more often one has won, the longer it goes on alone. */
  private readonly contest: { winner: number; wins: number; turnsLeft: number } = {
    winner: Codec.none,
    wins: 0,
    turnsLeft: 0,
  };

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
    const { contest } = this;
    const isDecided = contest.turnsLeft > 0;
    if (beginsRecord && isDecided && contest.winner === Codec.deflated) {
      contest.turnsLeft--;
      this.predictor.remember(start, records.length / 4);
      return this.deflated(records);
    }
    const difference = this.difference(records, start);
    if (!beginsRecord) return difference;
    if (difference.body.length <= POORLY_PREDICTED * records.length) {
      if (contest.winner === Codec.deflated) contest.winner = Codec.none;
      return difference;
    }
    if (isDecided) {
      contest.turnsLeft--;
      return difference;
    }
    const deflated = this.deflated(records);
    const best = deflated.body.length < difference.body.length ? deflated : difference;
    if (best.body.length > WORTHWHILE * records.length) return best;
    contest.wins = best.codec === contest.winner ? contest.wins + 1 : 0;
    contest.winner = best.codec;
    contest.turnsLeft = Math.min(contest.wins, MAX_TURNS);
    return best;
  }

  private deflated(records: Uint8Array): EncodedBatch {
    return {
      codec: Codec.deflated,
      body: packSections(this.deflate, records.length, [{ bytes: records, expects: 'strings' }]),
    };
  }

  private difference(records: Uint8Array, start: number): EncodedBatch {
    const { outline, planes } = this.subtractor.subtract(start, records.length / 4);
    const body = packSections(this.deflate, records.length, [
      { bytes: outline, expects: 'strings' },
      { bytes: planes, expects: 'runs' },
    ]);
    return { codec: Codec.difference, body };
  }
}
