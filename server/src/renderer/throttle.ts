// Keeps the driver's queue short. A client that never waits could otherwise have it hold hundreds of megabytes of work.
import type { Marks } from '../drivers/marks.js';

/** What a driver queues grows with the time that it takes to accept it, so stretches of commands are measured by that. */
const STRETCH_MS = 10;
/** Enough that the GPU has work while the renderer prepares more. */
const STRETCHES_AHEAD = 3;

export class Throttle {
  private readonly waits: (() => void)[] = [];
  private ms = 0;

  /** `isReady` says whether the driver takes a mark at this point. */
  constructor(
    private readonly marks: Marks,
    private readonly isReady: () => boolean = () => true,
  ) {}

  /** Takes the time that commands have run for, and blocks if the GPU is too far behind. */
  note(ms: number): void {
    this.ms += ms;
    if (this.ms < STRETCH_MS || !this.isReady()) return;
    this.ms = 0;
    if (this.waits.push(this.marks.place()) > STRETCHES_AHEAD) this.waits.shift()!();
  }
}
