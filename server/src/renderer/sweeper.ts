// Gives memory back after start-up and after a large transfer. An idle process would otherwise never collect it.
import koffi from 'koffi';

const WORTH_A_SWEEP_BYTES = 32 << 20;
const QUIET_MS = 250;

export class Sweeper {
  private sweptBytes = -Infinity;
  private timer: NodeJS.Timeout | undefined;
  private workedAt = 0;

  constructor(private readonly traffic: { readonly bytesReceived: number; readonly bytesSent: number }) {}

  /** This comes with every batch, so it leaves the timer alone. */
  noteWork(): void {
    if (this.bytes - this.sweptBytes < WORTH_A_SWEEP_BYTES) return;
    this.workedAt = performance.now();
    this.timer ??= setTimeout(() => this.sweepIfQuiet(), QUIET_MS);
  }

  private get bytes(): number {
    return this.traffic.bytesReceived + this.traffic.bytesSent;
  }

  private sweepIfQuiet(): void {
    const left = this.workedAt + QUIET_MS - performance.now();
    this.timer = left > 0 ? setTimeout(() => this.sweepIfQuiet(), left) : undefined;
    if (this.timer) return;
    this.sweptBytes = this.bytes;
    // The second collection waits until what the first found has been freed.
    globalThis.gc?.();
    globalThis.gc?.();
    trimAllocator();
  }
}

function trimAllocator(): void {
  try {
    koffi.load(null).func('int malloc_trim(size_t)')(0);
  } catch {
    // Only glibc has it, and only glibc keeps so much.
  }
}
