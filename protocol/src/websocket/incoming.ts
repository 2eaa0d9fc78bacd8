// Picks the plain binary frames out of a WebSocket's bytes, in reused memory, and leaves all others to the library.
//
// The library allocates for every read and every message. At hundreds of megabytes a second, collecting that garbage
// takes longer than everything else together.
import { FINAL, FINAL_BINARY, LENGTH_16, LENGTH_64, MASKED } from './outgoing.js';

const SLAB_BYTES = 1 << 20;
/** Room for the batches that glwire itself sends. */
const MAX_FRAME_BYTES = 257 << 10;
/** More than a window fills. Beyond it messages are copied, so that a few small ones cannot pin much memory. */
const MAX_HELD_SLABS = 16;
const CONTROL = 0x08;

export interface FrameTaker {
  /** Returns false to leave the frame to the library. */
  isOpen(): boolean;
  message(bytes: Uint8Array): void;
  /** Gets bytes of its own, which make whole frames in the end. */
  other(bytes: Uint8Array): void;
}

/** Lets messages outlive their call: they stay good until `consumed` reaches what `received` was just after it. */
export interface Backlog {
  readonly received: number;
  readonly consumed: number;
}

class Slab {
  readonly bytes = new Uint8Array(SLAB_BYTES);
  readonly view = new DataView(this.bytes.buffer);
  heldUntil = 0;
}

export class IncomingFrames {
  backlog: Backlog = { received: 0, consumed: 0 };

  private slab = new Slab();
  private readonly retired: Slab[] = [];
  /** What has been read, but not passed on. */
  private start = 0;
  private end = 0;
  /** What is left of a frame that goes to the library. */
  private otherBytes = 0;
  private isInFragments = false;

  /** A client's frames are masked, and a server's are not. */
  constructor(
    private readonly areMasked: boolean,
    private readonly taker: FrameTaker,
  ) {}

  /** Where the next read must go. */
  room(): Uint8Array {
    const { slab, retired, start, end } = this;
    const isFree = this.isFree(slab);
    if (start > SLAB_BYTES - MAX_FRAME_BYTES || (isFree && start === end)) {
      if (!isFree) {
        this.slab = retired[0] && this.isFree(retired[0]) ? retired.shift()! : new Slab();
        retired.push(slab);
      }
      if (end > start) this.slab.bytes.set(slab.bytes.subarray(start, end));
      this.start = 0;
      this.end = end - start;
    }
    return this.end === 0 ? this.slab.bytes : this.slab.bytes.subarray(this.end);
  }

  /** Takes `count` bytes that have been read into the room, of which the first `skipped` are not frames. */
  take(count: number, skipped = 0): void {
    this.end += count;
    this.otherBytes += skipped;
    while (this.start < this.end) {
      if (this.otherBytes > 0) this.passOn();
      else if (!this.readFrame()) return;
    }
  }

  private isFree(slab: Slab): boolean {
    return slab.heldUntil <= this.backlog.consumed;
  }

  private passOn(): void {
    const bytes = this.slab.bytes.slice(this.start, Math.min(this.start + this.otherBytes, this.end));
    this.start += bytes.length;
    this.otherBytes -= bytes.length;
    this.taker.other(bytes);
  }

  /** Returns false if more bytes must come first. */
  private readFrame(): boolean {
    const { start, end, slab } = this;
    const { view } = slab;
    if (end - start < 2) return false;
    const first = view.getUint8(start);
    const isMasked = view.getUint8(start + 1) >= MASKED;
    let length = view.getUint8(start + 1) & ~MASKED;
    const at = start + (length === LENGTH_64 ? 10 : length === LENGTH_16 ? 4 : 2) + (isMasked ? 4 : 0);
    if (at > end) return false;
    if (length === LENGTH_64) length = view.getUint32(start + 2) * 2 ** 32 + view.getUint32(start + 6);
    else if (length === LENGTH_16) length = view.getUint16(start + 2);

    const size = at - start + length;
    const isPlain = first === FINAL_BINARY && isMasked === this.areMasked && !this.isInFragments;
    if (!isPlain || size > MAX_FRAME_BYTES || !this.taker.isOpen()) {
      if (!(first & CONTROL)) this.isInFragments = !(first & FINAL);
      this.otherBytes = size;
      return true;
    }
    if (at + length > end) return false;
    if (isMasked) unmask(view, at, at + length);
    this.start = at + length;
    this.deliver(slab.bytes.subarray(at, at + length));
    return true;
  }

  private deliver(message: Uint8Array): void {
    const { retired } = this;
    if (retired.length >= MAX_HELD_SLABS && !this.isFree(retired[0]!)) return this.taker.message(message.slice());
    this.taker.message(message);
    this.slab.heldUntil = this.backlog.received;
  }
}

/** The mask is the four bytes before `start`. */
function unmask(view: DataView, start: number, end: number): void {
  const mask = view.getInt32(start - 4, true);
  if (mask === 0) return;
  let at = start;
  for (; at + 4 <= end; at += 4) view.setInt32(at, view.getInt32(at, true) ^ mask, true);
  for (let shift = 0; at < end; at++, shift += 8) view.setUint8(at, view.getUint8(at) ^ (mask >> shift));
}
