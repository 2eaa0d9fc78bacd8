// Makes the way to the server longer: every WebSocket of the page holds each message back, in both directions.

/** Calls back in order, even when the delay shrinks. */
class DelayLine {
  private readonly queue: { readonly due: number; readonly action: () => void }[] = [];

  push(ms: number, action: () => void): void {
    if (this.queue.push({ due: performance.now() + ms, action }) === 1) this.drain();
  }

  private drain(): void {
    while (this.queue[0] && this.queue[0].due <= performance.now()) this.queue.shift()?.action();
    if (this.queue[0]) setTimeout(() => this.drain(), this.queue[0].due - performance.now());
  }
}

export function delaySockets(roundTripMs: () => number): void {
  globalThis.WebSocket = class extends WebSocket {
    readonly #outgoing = new DelayLine();
    readonly #incoming = new DelayLine();

    constructor(url: string | URL, protocols?: string | string[]) {
      super(url, protocols);
      this.addEventListener('message', (event) =>
        this.#hold(event, new MessageEvent('message', { data: event.data as unknown })),
      );
      this.addEventListener('close', (event) => this.#hold(event, new CloseEvent('close', event)));
    }

    override send(message: Uint8Array<ArrayBuffer>): void {
      this.#outgoing.push(roundTripMs() / 2, () => this.readyState === this.OPEN && super.send(message));
    }

    /** The browser's own event is trusted, and the copy that follows it is not. */
    #hold(event: Event, copy: Event): void {
      if (!event.isTrusted) return;
      event.stopImmediatePropagation();
      this.#incoming.push(roundTripMs() / 2, () => this.dispatchEvent(copy));
    }
  };
}
