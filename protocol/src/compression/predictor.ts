// Chooses, for each block of a batch, how far back the words lie that are most like it.
//
// A frame mostly repeats the one before, so one distance holds until a command is added or dropped. Only when a block
// fits worse than those before it are others tried: above all, the places where its unexpected words were last seen.
import { MAX_BATCH_BYTES } from '../wire/constants.js';
import { hash, HISTORY_WORDS, subtractBytes } from './format.js';
import { WRAP } from './history.js';

const INDEX_BITS = 18;
const HEADER_BITS = 8;
/** The encoder's ring holds the whole batch from the start, in place of the oldest words. */
const MAX_DISTANCE = HISTORY_WORDS - MAX_BATCH_BYTES / 4;
const MAX_LOOKUPS = 8;
/** Costs are estimates in bits. This is what it takes to name a new distance. */
const SWITCH_COST = 32;

const BYTE_COSTS = Uint8Array.from({ length: 256 }, (_, byte) => {
  const magnitude = Math.min(byte, 256 - byte);
  return magnitude && Math.min(2 + Math.round(1.5 * Math.log2(magnitude)), 9);
});

export class Predictor {
  /** In words. 0 predicts zeros. */
  distance = 0;

  /** Where each value was last seen, by its hash. */
  private readonly index = new Int32Array(1 << INDEX_BITS);
  /** Where a batch last began with each header. That finds the previous image, though no pixel be the same. */
  private readonly headers = new Int32Array(1 << HEADER_BITS);
  private toSameHeader = 0;
  private formerDistance = 0;
  /** A block that costs more than this sets off a search. It sinks, so that a poor choice does not last. */
  private tolerated = 0;
  private best = 0;
  private bestCost = 0;

  constructor(private readonly words: Int32Array) {}

  /** For a batch that begins with a record's header, at `start`. */
  noteHeader(start: number): void {
    const { words, headers } = this;
    const slot = hash(words[start]! ^ hash(words[(start + 1) & WRAP]!, 31), HEADER_BITS);
    this.toSameHeader = (start - headers[slot]!) & WRAP;
    headers[slot] = start;
    this.tolerated = 0;
  }

  /** Sets `distance` for the block of `count` words at `start`. */
  choose(start: number, count: number): void {
    const cost = this.cost(start, count, this.distance, Infinity);
    if (cost > this.tolerated + SWITCH_COST) this.search(start, count, cost);
    else this.tolerated -= (this.tolerated + 63) >> 6;
    this.remember(start, count);
  }

  /** Lets later searches find these words. */
  remember(start: number, count: number): void {
    const { words, index } = this;
    for (let at = start; at < start + count; at++) index[hash(words[at & WRAP]!, INDEX_BITS)] = at;
  }

  private search(start: number, count: number, cost: number): void {
    const { words, index, distance } = this;
    this.best = distance;
    this.bestCost = cost - SWITCH_COST;
    this.consider(start, count, this.toSameHeader);
    this.consider(start, count, this.formerDistance);
    this.consider(start, count, 1);
    for (let at = start, lookups = 0; at < start + count && lookups < MAX_LOOKUPS; at++) {
      const word = words[at & WRAP]!;
      if (word === words[(at - this.best) & WRAP] && this.best !== 0) continue;
      const seen = index[hash(word, INDEX_BITS)]!;
      if (words[seen & WRAP] !== word) continue;
      this.consider(start, count, (at - seen) & WRAP);
      lookups++;
    }
    this.consider(start, count, 0);
    this.tolerated = this.bestCost + (this.bestCost >> 3);
    if (this.best === distance) return;
    this.formerDistance = distance;
    this.distance = this.best;
  }

  private consider(start: number, count: number, distance: number): void {
    if (distance === this.best || distance === this.distance || distance > MAX_DISTANCE) return;
    const cost = this.cost(start, count, distance, this.bestCost);
    if (cost >= this.bestCost) return;
    this.best = distance;
    this.bestCost = cost;
  }

  /** It gives up at `limit`. */
  private cost(start: number, count: number, distance: number, limit: number): number {
    const { words } = this;
    const heeded = distance === 0 ? 0 : -1;
    let cost = 0;
    for (let at = start; at < start + count; at++) {
      const word = words[at & WRAP]!;
      const predicted = words[(at - distance) & WRAP]! & heeded;
      if (word === predicted) continue;
      const error = subtractBytes(word, predicted);
      cost += BYTE_COSTS[error & 0xff]! + BYTE_COSTS[(error >> 8) & 0xff]!;
      cost += BYTE_COSTS[(error >> 16) & 0xff]! + BYTE_COSTS[error >>> 24]!;
      if (cost >= limit) break;
    }
    return cost;
  }
}
