// Gives the memory of a large transfer back once it is over. An idle process would otherwise never collect it.

const WORTH_A_SWEEP_BYTES = 32 << 20;
const QUIET_MS = 250;

export class Sweeper {
  private bytes = 0;
  private timer: NodeJS.Timeout | undefined;

  count(bytes: number): void {
    this.bytes += bytes;
    if (this.bytes < WORTH_A_SWEEP_BYTES) return;
    this.timer = this.timer?.refresh() ?? setTimeout(() => this.sweep(), QUIET_MS);
  }

  private sweep(): void {
    this.bytes = 0;
    globalThis.gc?.();
  }
}
