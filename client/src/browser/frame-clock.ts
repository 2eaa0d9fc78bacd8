// Tells when the page has finished a frame, and holds its animation frames back while a server is behind.
//
// A browser does the same for a slow GPU. Without it, a page would queue seconds of frames on a slow link.
import { wrapMethod } from './patch.js';

/** Even with no word from the server, the rest of the page gets a frame this often. */
const MAX_HOLD_MS = 1000;
/** For workers that have no animation frames. */
const FRAME_MS = 16;

export class FrameClock {
  /** From a frame's first callback until its end. */
  isInFrame = false;

  private readonly request = (globalThis as Partial<AnimationFrameProvider>).requestAnimationFrame?.bind(globalThis);
  private readonly channel = new MessageChannel();
  /** From the number that the page has for a request, to that of the request which now stands for it. */
  private readonly held = new Map<number, number>();
  private time: number | undefined;
  private ranAt = 0;
  private isHolding = false;

  constructor(
    private readonly isBehind: () => boolean,
    private readonly onEnd: () => void,
  ) {
    // A message is the first task after all of a frame's callbacks, and after their microtasks.
    this.channel.port1.onmessage = () => this.end();
    wrapMethod(globalThis, 'requestAnimationFrame', (_, [callback], native) =>
      typeof callback === 'function' ? this.schedule(callback as FrameRequestCallback) : native(),
    );
    wrapMethod(globalThis, 'cancelAnimationFrame', (_, args, native) => {
      const id = Number(args[0]);
      args[0] = this.held.get(id) ?? id;
      this.held.delete(id);
      return native();
    });
  }

  /** Sees to it that a frame ends soon. */
  wake(): void {
    if (this.isInFrame) return;
    if (this.request) this.request((time) => this.begin(time));
    else setTimeout(this.onEnd, FRAME_MS);
  }

  private schedule(callback: FrameRequestCallback): number {
    const run = (time: number): void => {
      this.begin(time);
      this.held.delete(id);
      if (this.isHolding) this.held.set(id, this.request!(run));
      else callback(time);
    };
    const id = this.request!(run);
    return id;
  }

  /** All callbacks of one frame run, or none. */
  private begin(time: number): void {
    if (time === this.time && this.isInFrame) return;
    this.end();
    this.time = time;
    this.isInFrame = true;
    this.isHolding = this.isBehind() && time - this.ranAt < MAX_HOLD_MS;
    if (!this.isHolding) this.ranAt = time;
    this.channel.port2.postMessage(null);
  }

  private end(): void {
    if (!this.isInFrame) return;
    this.isInFrame = false;
    this.onEnd();
  }
}
