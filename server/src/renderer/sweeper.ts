// Gives the memory of a large transfer back once it is over. An idle process would otherwise never collect it.

const WORTH_A_SWEEP_BYTES = 32 << 20;
const QUIET_MS = 250;

export class Sweeper {
  private sweptBytes = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly traffic: { readonly bytesReceived: number; readonly bytesSent: number }) {}

  noteWork(): void {
    if (this.bytes - this.sweptBytes < WORTH_A_SWEEP_BYTES) return;
    this.timer = this.timer?.refresh() ?? setTimeout(() => this.sweep(), QUIET_MS);
  }

  private get bytes(): number {
    return this.traffic.bytesReceived + this.traffic.bytesSent;
  }

  private sweep(): void {
    this.sweptBytes = this.bytes;
    globalThis.gc?.();
  }
}
