// Judges from acknowledgements whether a link is slow enough for compression to pay.
//
// Bytes over the time that they took is never more than the link's speed, whatever else delayed them. So one quick
// delivery proves a link fast, and a link counts as slow if it has kept a sender waiting and never given that proof.

/** About what the encoder gets through, in bytes a millisecond: 500 Mbit/s. */
const FAST_RATE = 62_500;
/** A link that answers this quickly is a cable or less, and one that beats 100 Mbit/s then has ten times that. */
const LOCAL_MS = 1.5;
const LOCAL_FAST_RATE = 15_000;
/** What two processes on one machine need for any round trip, however small. */
const TURNAROUND_MS = 0.1;
/** Fewer bytes than this say nothing about speed. */
const MIN_SAMPLE_BYTES = 8 << 10;
/** A wait counts if it is this long, and for at least this much. */
const WAIT_MS = 20;
const WAIT_BYTES = 32 << 10;
/** A link that has answered this quickly may be a fast one that a busy machine made look slow. */
const NEAR_MS = 5;

export interface Passage {
  readonly sentAt: number;
  /** As it travelled. */
  readonly body: Uint8Array;
}

export class Gauge {
  private hasWaited = false;
  private bestRate = 0;
  private quickestMs = Infinity;
  private probes = 0;
  private sinceProbe = 0;

  get isSlow(): boolean {
    return this.hasWaited && this.bestRate < (this.quickestMs < LOCAL_MS ? LOCAL_FAST_RATE : FAST_RATE);
  }

  /** Whether a batch should go out at its full size, since small ones can prove little. This gets ever rarer. */
  wantsProbe(bytes: number): boolean {
    if (this.quickestMs >= NEAR_MS || bytes < WAIT_BYTES || this.sinceProbe++ < this.probes) return false;
    this.probes++;
    this.sinceProbe = 0;
    return true;
  }

  /** For the batches of one acknowledgement. `arrivedBy` is its time, less how long the peer had the last of them. */
  note(batches: readonly Passage[], arrivedBy: number): void {
    let bytes = 0;
    for (let i = batches.length - 1; i >= 0; i--) {
      const { sentAt, body } = batches[i]!;
      bytes += body.length;
      if (bytes < MIN_SAMPLE_BYTES) continue;
      this.bestRate = Math.max(this.bestRate, bytes / Math.max(arrivedBy - sentAt - TURNAROUND_MS, 0));
    }
    const waited = arrivedBy - batches.at(-1)!.sentAt;
    this.quickestMs = Math.min(this.quickestMs, waited);
    if (waited >= WAIT_MS && bytes >= WAIT_BYTES) this.hasWaited = true;
  }
}
