// The life of a context, as its client sees it: the hello and the welcome, then the link, and at last why it ended.
import { Compression } from '#protocol/compression/compression';
import { GlwireError } from '#protocol/errors';
import { MessageKind } from '#protocol/wire/constants';
import { decodeControl, encodeControl, ServerControl, type Hello, type Welcome } from '#protocol/wire/control';
import { decodeExchange, encodeExchange, joined } from '#protocol/wire/exchange';
import { Line, type Ticket } from './line.js';
import { Link } from './link.js';
import { Patience } from './patience.js';
import type { Setback, Transport } from './transport/transport.js';

export interface Call {
  readonly url: URL;
  readonly token: string | undefined;
  readonly hello: Hello;
  /** How long to wait for the welcome. */
  readonly timeoutSeconds: number;
}

export interface Greeted {
  readonly welcome: Welcome;
  readonly link: Link;
}

type Post = NonNullable<Transport['post']>;

export class Session {
  /** Called once. After `close`, the reason's code is `Closed`. */
  onEnd: ((reason: GlwireError) => void) | undefined;

  private readonly line: Line;
  private readonly url: URL;
  private greeted: Greeted | undefined;
  private failure: GlwireError | undefined;
  /** Called at the welcome, or at a failure before it. */
  private onAnswer: (() => void) | undefined;
  /** While a browser blocks, its socket stands still, and exchanges carry everything. */
  private isExchanging = false;

  constructor(
    readonly transport: Transport,
    private readonly call: Call,
  ) {
    this.url = new URL(call.url);
    // By this a proxy sends every request for the context to the same server.
    const route = crypto.getRandomValues(new BigUint64Array(1))[0]!;
    this.url.searchParams.set('route', route.toString(36));
    this.line = new Line(transport, {
      resumed: () => this.greeted?.link.channel.resend(),
      message: (bytes) => this.guard(() => this.receive(bytes)),
      end: (reason) => this.end(reason),
    });
  }

  async open(): Promise<Greeted> {
    await new Promise<void>((resolve) => this.dial(resolve));
    return this.answer();
  }

  /** For a transport that can block. */
  openNow(): Greeted {
    const { wait, post } = this.transport;
    if (post) {
      const setback = this.exchange(post, this.url.href, this.call.token, [encodeControl(this.call.hello)]);
      if (setback) this.end(setback.reason);
    } else if (wait) {
      this.dial();
      while (!this.greeted && !this.failure) wait();
    }
    return this.answer();
  }

  close(): Promise<void> {
    this.greeted?.link.send();
    this.fail(new GlwireError('Closed', 'The connection is closed'));
    return this.line.close();
  }

  private dial(onAnswer?: () => void): void {
    const { token, hello, timeoutSeconds } = this.call;
    const cancel = this.transport.after(1000 * timeoutSeconds, () =>
      this.end(new GlwireError('ConnectionFailed', `there was no welcome within ${timeoutSeconds} s`)),
    );
    this.onAnswer = () => {
      cancel();
      onAnswer?.();
    };
    this.line.dial(this.url.href, token, encodeControl(hello));
  }

  private answer(): Greeted {
    if (this.greeted && !this.failure) return this.greeted;
    const { protocol, host, pathname } = this.url;
    const { code = 'ConnectionFailed', message = 'no welcome came' } = this.failure ?? {};
    throw new GlwireError(code, `Cannot connect to ${protocol}//${host}${pathname.replace(/^\/$/, '')}: ${message}`);
  }

  private guard(action: () => void): void {
    try {
      action();
    } catch (error) {
      if (!(error instanceof GlwireError)) throw error;
      this.end(error);
    }
  }

  private receive(message: Uint8Array): void {
    if (this.failure) return;
    if (this.greeted && message[0] !== MessageKind.control) return this.greeted.link.receive(message);
    const control = decodeControl(message, ServerControl, "the server's message");
    if (control.type === 'lost') this.end(new GlwireError(control.code, control.message, control));
    else if (!this.greeted) this.greet(control);
  }

  private greet(welcome: Welcome): void {
    const { line, transport } = this;
    const send = (header: Uint8Array, body?: Uint8Array): void => {
      if (!line.isUp || this.isExchanging) return;
      link.counts.bytesSent += header.length + (body?.length ?? 0);
      line.send(header, body);
    };
    const block = (isDone: () => boolean): void => this.block(link, isDone);
    const link: Link = new Link(
      { send, block: (transport.wait ?? transport.post) && block },
      transport,
      welcome.limits,
    );
    const { compression } = this.call.hello;
    if (compression)
      link.channel.compression = new Compression(compression, transport.deflate, () => performance.now());
    this.greeted = { welcome, link };
    const url = new URL(this.url);
    url.searchParams.set('context', welcome.context);
    if (welcome.resumption) line.keep({ ...welcome.resumption, url: url.href });
    this.onAnswer?.();
  }

  private block(link: Link, isDone: () => boolean): void {
    const { wait, post } = this.transport;
    const { ticket } = this.line;
    if (post && ticket) return this.exchangeUntil(post, ticket, link, isDone);
    link.writer.seal();
    while (wait && !isDone()) wait();
  }

  private exchangeUntil(post: Post, ticket: Ticket, link: Link, isDone: () => boolean): void {
    const { channel, counts } = link;
    /** The last batch that an exchange has got to the server. */
    let carried: number | undefined;
    let patience: Patience | undefined;
    this.isExchanging = true;
    link.writer.seal();
    while (!isDone()) {
      const messages: Uint8Array[] = [];
      const last = channel.batchesSent;
      channel.resend((header, body) => messages.push(joined(header, body)), carried);
      for (const { length } of messages) counts.bytesSent += length;
      const setback = this.exchange(post, ticket.url, ticket.key, messages);
      if (setback) {
        const pause = (patience ??= new Patience(ticket.graceSeconds)).after(setback);
        if (pause instanceof GlwireError) this.end(pause);
        else spin(pause);
      } else {
        carried = last;
        patience = undefined;
      }
    }
    this.isExchanging = false;
    channel.resend(undefined, carried);
  }

  private exchange(post: Post, url: string, bearer: string | undefined, messages: Uint8Array[]): Setback | undefined {
    const response = post(url.replace(/^ws/, 'http'), bearer, encodeExchange(messages));
    if ('reason' in response) return response;
    this.guard(() => decodeExchange(response).forEach((message) => this.receive(message)));
    return undefined;
  }

  private end(reason: GlwireError): void {
    this.fail(this.greeted ? new GlwireError(reason.code, `The context is lost: ${reason.message}`, reason) : reason);
  }

  private fail(failure: GlwireError): void {
    if (this.failure) return;
    this.failure = failure;
    void this.line.close();
    this.greeted?.link.fail(failure);
    this.onAnswer?.();
    this.onEnd?.(failure);
  }
}

/** A page's thread has no way to sleep. */
function spin(ms: number): void {
  for (const end = performance.now() + ms; performance.now() < end;);
}
