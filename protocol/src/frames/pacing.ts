// How many frames may be under way: enough to fill the path, and too few to build a queue on it.
//
// The path holds as many frames as come out of it in the time that one takes to cross it alone. The client paces its
// presents by this, and the server its frames. Times are in milliseconds.

/** A frame that took this much longer than one alone has stood in a queue. */
const QUEUED_MS = 25;
/** When every frame has seemed queued for this long, the path may have grown, so one is sent alone to measure it. */
const DOUBT_MS = 1500;
/** One on its way while the next is made. */
const MIN_FRAMES = 2;

export class Pacing {
  private readonly departures: { readonly at: number; readonly isAlone: boolean }[] = [];
  private arrivals: number[] = [];
  private aloneMs = Infinity;
  private confirmedAt = 0;
  private isInDoubt = false;
  private limit = MIN_FRAMES;

  get underWay(): number {
    return this.departures.length;
  }

  /** How many more may leave now. It is negative once the sender has overrun the limit. */
  get room(): number {
    return (this.isInDoubt ? 1 : this.limit) - this.underWay;
  }

  depart(now: number): void {
    this.departures.push({ at: now, isAlone: this.underWay === 0 });
  }

  /** The oldest frame under way has been confirmed. */
  arrive(now: number): void {
    const departure = this.departures.shift();
    if (!departure) return;
    const took = now - departure.at;
    this.aloneMs = this.isInDoubt && departure.isAlone ? took : Math.min(this.aloneMs, took);
    const isQueued = took > this.aloneMs + QUEUED_MS;
    if (!isQueued) this.confirmedAt = now;
    this.isInDoubt = now - this.confirmedAt > DOUBT_MS;
    this.arrivals = [...this.arrivals.filter((at) => at > now - this.aloneMs), now];
    this.limit = Math.max(MIN_FRAMES, this.arrivals.length + Number(!isQueued));
  }
}
