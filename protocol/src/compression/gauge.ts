// Judges from acknowledgements whether a link is slow enough for compression to pay.
//
// Bytes over the time that they took is never more than the link's speed, whatever else delayed them. So one quick
// delivery proves a link fast, and a link counts as slow if it has kept a sender waiting and never given that proof.

/** About what the encoder gets through, in bytes a millisecond: 500 Mbit/s. */
const FAST_RATE = 62_500;
/** What two processes on one machine need for any round trip, however small. */
const TURNAROUND_MS = 0.2;
/** Fewer bytes than this say nothing about speed. */
const MIN_SAMPLE_BYTES = 4 << 10;
/** A wait counts if it is this long, and for at least this much. */
const WAIT_MS = 20;
const WAIT_BYTES = 32 << 10;

export interface Passage {
  readonly sentAt: number;
  /** As it travelled. */
  readonly body: Uint8Array;
}

export class Gauge {
  private hasWaited = false;
  private isFast = false;

  get isSlow(): boolean {
    return this.hasWaited && !this.isFast;
  }

  /** For the batches of one acknowledgement. `arrivedBy` is its time, less how long the peer had the last of them. */
  note(batches: readonly Passage[], arrivedBy: number): void {
    let bytes = 0;
    for (let i = batches.length - 1; i >= 0; i--) {
      const { sentAt, body } = batches[i]!;
      bytes += body.length;
      if (bytes >= MIN_SAMPLE_BYTES && bytes >= FAST_RATE * (arrivedBy - sentAt - TURNAROUND_MS)) this.isFast = true;
    }
    if (bytes >= WAIT_BYTES && arrivedBy - batches.at(-1)!.sentAt >= WAIT_MS) this.hasWaited = true;
  }
}
