// The life of a socket: the hello and the welcome, then the link, and at the end the reason why it closed.
import { GlwireError } from '#protocol/errors';
import { CLOSE_CODES, MessageKind } from '#protocol/wire/constants';
import { decodeControl, encodeControl, ServerControl, type Hello, type Welcome } from '#protocol/wire/control';
import { Link } from './link.js';
import type { Socket, Transport } from './transport/transport.js';

/** How long the server gets to say why a socket closed without a word. */
const INQUIRY_MS = 3000;
const NO_CLOSE_FRAME = 1006;

export interface Greeted {
  readonly welcome: Welcome;
  readonly link: Link;
}

export class Session {
  /** Settles with the server's answer to the hello. */
  readonly greeted: Promise<Greeted>;
  /** Called once, unless it was `close` that ended the session. */
  onLost: ((reason: GlwireError) => void) | undefined;

  private readonly socket: Socket;
  private readonly greeting = deferred<Greeted>();
  private readonly closed = deferred<undefined>();
  private current: Greeted | undefined;
  private hasEnded = false;

  constructor(
    private readonly transport: Transport,
    private readonly url: URL,
    hello: Hello,
    timeoutMs: number,
  ) {
    this.socket = transport.open(url, {
      open: () => this.socket.send(encodeControl(hello)),
      message: (bytes) => this.receive(bytes),
      close: (code, text) => this.onClose(code, text),
      fail: (reason) => this.end(reason),
    });
    const late = new GlwireError('ConnectionFailed', `there was no welcome within ${timeoutMs / 1000} s`);
    const timer = setTimeout(() => this.end(late), timeoutMs);
    this.greeted = this.greeting.promise.finally(() => clearTimeout(timer));
  }

  close(): Promise<void> {
    this.onLost = undefined;
    this.current?.link.fail(new GlwireError('Closed', 'The connection is closed'));
    this.hasEnded = true;
    this.socket.close();
    return this.closed.promise;
  }

  private receive(message: Uint8Array): void {
    if (this.hasEnded) return;
    try {
      if (this.current && message[0] !== MessageKind.control) return this.current.link.receive(message);
      const control = decodeControl(message, ServerControl, "the server's message");
      if (control.type === 'lost') return this.end(new GlwireError(control.code, control.message, control));
      this.current ??= { welcome: control, link: new Link(this.socket, this.transport, control.limits) };
      this.greeting.resolve(this.current);
    } catch (error) {
      if (!(error instanceof GlwireError)) throw error;
      this.end(error);
    }
  }

  private onClose(code: number, text: string): void {
    this.closed.resolve(undefined);
    if (this.hasEnded) return;
    if (!this.current || code !== NO_CLOSE_FRAME) return this.end(closeReason(code, text));
    void inquire(this.transport, this.url, this.current.welcome.context).then((reason) => this.end(reason));
  }

  private end(reason: GlwireError): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    this.socket.close();
    if (!this.current) return this.greeting.reject(reason);
    const lost = new GlwireError(reason.code, `The context is lost: ${reason.message}`, reason);
    this.current.link.fail(lost);
    this.onLost?.(lost);
  }
}

/** A renderer that dies cannot say why, but its gateway can. */
function inquire(transport: Transport, url: URL, context: string): Promise<GlwireError> {
  const address = new URL(url);
  address.searchParams.set('context', context);
  const gone = new GlwireError('ConnectionLost', 'the server has gone away');
  return new Promise((resolve) => {
    const settle = (reason: GlwireError): void => {
      clearTimeout(timer);
      socket.close();
      resolve(reason);
    };
    const timer = setTimeout(() => settle(gone), INQUIRY_MS);
    const socket = transport.open(address, {
      close: (code, text) => settle(code === NO_CLOSE_FRAME ? gone : closeReason(code, text)),
      fail: () => settle(gone),
    });
  });
}

function closeReason(code: number, text: string): GlwireError {
  const [name = 'ConnectionLost'] = Object.entries(CLOSE_CODES).find(([, value]) => value === code) ?? [];
  return new GlwireError(name, text || `the server closed the connection (code ${code})`);
}

function deferred<T>(): { promise: Promise<T>; resolve: (value: T) => void; reject: (error: Error) => void } {
  let resolve!: (value: T) => void;
  let reject!: (error: Error) => void;
  const promise = new Promise<T>((...settle) => ([resolve, reject] = settle));
  return { promise, resolve, reject };
}
