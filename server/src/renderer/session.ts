// One connection: the hello, then batches, run as fast as the client takes what they produce.
import type { RawData, WebSocket } from 'ws';
import { GlwireError, ProtocolError } from '#protocol/errors';
import { Channel, type IncomingBatch } from '#protocol/wire/channel';
import { MAX_BATCH_BYTES, WINDOW_BYTES } from '#protocol/wire/constants';
import { decodeControl, encodeControl, Hello } from '#protocol/wire/control';
import type { Settings } from '../settings.js';
import { VERSION } from '../version.js';
import type { Api, OpenApi } from './apis.js';
import { Executor } from './executor.js';
import { closeWith, LINGER_MS } from './farewell.js';
import { Outbox } from './outbox.js';
import { Sweeper } from './sweeper.js';

const HELLO_SECONDS = 10;
const MAX_HELLO_BYTES = 64 << 10;
/** How long commands run before the socket and the watchdog get a turn. */
const SLICE_MS = 10;
const POLL_MS = 1;
/** Reached only by a client that acknowledges what it has not read. */
const MAX_UNSENT_BYTES = WINDOW_BYTES + MAX_BATCH_BYTES;

export class Session {
  private readonly channel: Channel;
  private readonly outbox: Outbox;
  private readonly batches: IncomingBatch[] = [];
  private readonly sweeper = new Sweeper();
  private readonly helloTimer: NodeJS.Timeout;
  private running: { api: Api; executor: Executor } | undefined;
  private current: IncomingBatch | undefined;
  private isYielding = false;
  private pollTimer: NodeJS.Timeout | undefined;
  private hasEnded = false;

  constructor(
    private readonly socket: WebSocket,
    private readonly context: string,
    private readonly settings: Settings,
    private readonly openApi: OpenApi,
  ) {
    this.channel = new Channel({ admit: () => undefined, send: (header, body) => this.send(header, body) });
    this.outbox = new Outbox(this.channel.writer);
    const silence = new GlwireError('BadHello', `no hello came within ${HELLO_SECONDS} s`);
    this.helloTimer = setTimeout(() => this.end(silence), HELLO_SECONDS * 1000);
    socket.on('message', (data, isBinary) => this.guard(() => this.receive(data, isBinary)));
    // Left to ws, a client that pings and never reads would fill this process with pongs.
    socket.on('ping', (data) => socket.bufferedAmount === 0 && socket.pong(data));
    // ws has closed the socket by now, with the code that says what was wrong with the frame.
    socket.on('error', () => this.stop());
  }

  /** Tells the client why its context is lost, and closes. */
  end(reason: GlwireError): void {
    if (this.hasEnded) return;
    this.channel.writer.seal();
    closeWith(this.socket, reason);
    this.stop();
  }

  private stop(): void {
    this.hasEnded = true;
    this.channel.shut();
    setTimeout(() => this.socket.terminate(), LINGER_MS);
  }

  private guard(action: () => void): void {
    if (this.hasEnded) return;
    try {
      action();
    } catch (error) {
      if (!(error instanceof GlwireError)) throw error;
      this.end(error);
    }
  }

  private receive(data: RawData, isBinary: boolean): void {
    if (!isBinary) throw new ProtocolError('BadMessage', 'a text message came, but every message must be binary');
    const message = data as Buffer;
    if (!this.running) return this.greet(message);
    this.sweeper.count(message.length);
    const batch = this.channel.receive(message);
    if (batch) this.batches.push(batch);
    this.work();
  }

  private greet(message: Buffer): void {
    clearTimeout(this.helloTimer);
    if (message.length > MAX_HELLO_BYTES)
      throw new ProtocolError('BadMessage', `the hello is over ${MAX_HELLO_BYTES} bytes`);
    const api = this.openApi(decodeControl(message, Hello, 'the hello'), this.outbox);
    this.running = { api, executor: new Executor(api, this.outbox, this.settings.maxPayloadMiB * 2 ** 20) };
    this.socket.send(encodeControl({ type: 'welcome', context: this.context, server: VERSION, ...api.description }));
  }

  /** Nothing runs while output is backed up. The client's window then bounds what waits here. */
  private get isStalled(): boolean {
    return this.channel.isFull || this.socket.bufferedAmount > MAX_UNSENT_BYTES;
  }

  private work(): void {
    if (!this.running || this.isYielding) return;
    const { api, executor } = this.running;
    const deadline = performance.now() + SLICE_MS;
    while (!this.isStalled) {
      if (!this.current) {
        this.current = this.batches.shift();
        if (!this.current) break;
        executor.load(this.current);
      }
      if (executor.run(deadline)) {
        this.channel.consume(this.current);
        this.current = undefined;
      }
      if (performance.now() > deadline) {
        this.yieldTurn();
        break;
      }
    }
    if (!this.isStalled && api.poll()) this.pollTimer = this.pollTimer?.refresh() ?? setTimeout(this.resume, POLL_MS);
    this.channel.writer.seal();
  }

  private yieldTurn(): void {
    this.isYielding = true;
    setImmediate(() => {
      this.isYielding = false;
      this.resume();
    });
  }

  private readonly resume = (): void => this.guard(() => this.work());

  private send(header: Uint8Array, body?: Uint8Array): void {
    const message = Buffer.concat(body ? [header, body] : [header]);
    this.sweeper.count(message.length);
    const stalls = this.socket.bufferedAmount + message.length > WINDOW_BYTES;
    this.socket.send(message, stalls ? this.resume : undefined);
  }
}
