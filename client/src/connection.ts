// What `connect` resolves to: a context's API, and the means to pace, watch and end it.
import type { GlwireError } from '#protocol/errors';
import * as encode from '#protocol/generated/encoders';
import type { Link, Stats } from './link.js';
import type { OpenGL } from './opengl/index.js';
import type { Greeted, Session } from './session.js';
import type { Transport } from './transport/transport.js';

/** How long a loop that only awaits `flush()` may keep timers and the socket from their turn. */
const MAX_STARVED_MS = 20;

export interface ConnectionEvents {
  /** A protocol error that no call waits for, or with `debug` a GL error. The context lives on. */
  error: GlwireError;
  /** The context is gone, for another reason than `close()`. */
  lost: GlwireError;
}

export interface ContextInfo {
  /** The server's release. */
  readonly server: string;
  readonly vendor: string;
  readonly renderer: string;
  readonly version: string;
}

type Listeners = { [Name in keyof ConnectionEvents]: Set<(event: ConnectionEvents[Name]) => void> };

export class Connection<Api = OpenGL> implements AsyncDisposable {
  readonly info: ContextInfo;

  readonly #session: Session;
  readonly #link: Link;
  readonly #transport: Transport;
  readonly #listeners: Listeners = { error: new Set(), lost: new Set() };
  /** The first error that nobody was listening for. */
  #unheard: GlwireError | undefined;
  /** When the first `flush()` since the last task came. */
  #starvedSince: number | undefined;

  constructor(
    session: Session,
    { welcome, link }: Greeted,
    readonly gl: Api,
  ) {
    const { server, vendor, renderer, version } = welcome;
    this.info = { server, vendor, renderer, version };
    this.#session = session;
    this.#link = link;
    this.#transport = session.transport;
    session.onLost = (reason) => this.#emit('lost', reason);
    link.onError = (error) => {
      if (this.#listeners.error.size === 0) this.#unheard ??= error;
      this.#emit('error', error);
    };
  }

  /** The counts at this moment. */
  get stats(): Stats {
    return this.#link.stats;
  }

  /** Sends what is queued. Resolves at once unless the link is full, so awaiting it each frame is the backpressure. */
  flush(): Promise<void> {
    const link = this.#link;
    link.send();
    if (link.isFull) return link.until(() => !link.isFull).then(() => undefined);
    return this.#isStarving() ? link.until(() => false, 0).then(() => undefined) : link.known(undefined);
  }

  /** Resolves when the server has run everything so far. Rejects with an error that no listener has heard. */
  async finish(): Promise<void> {
    encode.roundTrip(this.#link.writer);
    await this.#link.ask(() => undefined);
    const unheard = this.#unheard;
    this.#unheard = undefined;
    if (unheard) throw unheard;
  }

  on<Name extends keyof ConnectionEvents>(name: Name, listener: (event: ConnectionEvents[Name]) => void): this {
    this.#listenersOf(name).add(listener);
    return this;
  }

  off<Name extends keyof ConnectionEvents>(name: Name, listener: (event: ConnectionEvents[Name]) => void): this {
    this.#listenersOf(name).delete(listener);
    return this;
  }

  /** Frees the context. Calls that still wait are rejected. */
  close(): Promise<void> {
    return this.#session.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #listenersOf<Name extends keyof ConnectionEvents>(name: Name): Listeners[Name] {
    if (Object.hasOwn(this.#listeners, name)) return this.#listeners[name];
    throw new TypeError(`A connection has no event "${name}"; it has ${Object.keys(this.#listeners).join(', ')}`);
  }

  /** Each listener gets a microtask of its own, so one that throws or calls back in cannot disturb the link. */
  #emit<Name extends keyof ConnectionEvents>(name: Name, event: ConnectionEvents[Name]): void {
    for (const listener of this.#listenersOf(name)) queueMicrotask(() => listener(event));
  }

  #isStarving(): boolean {
    if (this.#starvedSince !== undefined) return performance.now() - this.#starvedSince > MAX_STARVED_MS;
    this.#starvedSince = performance.now();
    this.#transport.nextTask(() => (this.#starvedSince = undefined));
    return false;
  }
}
