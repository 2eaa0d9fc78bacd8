// The gateway's hold on one renderer: it starts the process, hands it a socket, and is its watchdog.
import { fork, type ChildProcess } from 'node:child_process';
import { randomBytes, randomUUID, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { fileURLToPath } from 'node:url';
import { GlwireError } from '#protocol/errors';
import { SUBPROTOCOL } from '#protocol/wire/constants';
import { LINGER_MS } from '../renderer/farewell.js';
import type { FromRenderer, ToRenderer } from '../renderer/messages.js';
import type { Settings } from '../settings.js';

const MAIN = fileURLToPath(new URL('../renderer/main.js', import.meta.url));
const KEPT_OUTPUT_CHARACTERS = 2000;
/** Starting loads a driver, which on a crowded machine can take longer than any command may. */
const START_SECONDS = 60;
/** A page blocks for one at a time, but may have given up on the one before. */
const MAX_EXCHANGES = 2;

export class RendererProcess {
  readonly context: string = randomUUID();
  /** Resolves when the process is gone, with the reason if it did not leave by itself. */
  readonly ended: Promise<GlwireError | undefined>;
  /** The end of what it wrote to standard error, where drivers explain their crashes. */
  output = '';

  private readonly key = randomBytes(32).toString('base64url');
  private readonly responders = new Map<number, (body?: Uint8Array) => void>();
  private exchanges = 0;
  private openExchanges = 0;
  /** Why it left by itself, if not because its client closed. */
  private leftFor: GlwireError | undefined;
  private readonly child: ChildProcess;
  private readonly ready: Promise<undefined>;
  private readonly watchdog: NodeJS.Timeout;
  private isReady = false;
  private silentSeconds = 0;
  private killedFor: GlwireError | undefined;

  constructor(private readonly settings: Settings) {
    // The caller's Node flags (a loader, an inspector's port) and the server's own variables are not for renderers.
    const env = Object.fromEntries(
      Object.entries(process.env).filter(([name]) => !/^(GLWIRE_|NODE_OPTIONS$)/.test(name)),
    );
    this.child = fork(MAIN, {
      env,
      execArgv: ['--expose-gc'],
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      serialization: 'advanced',
    });
    this.child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      this.output = (this.output + text).slice(-KEPT_OUTPUT_CHARACTERS);
    });
    this.ready = new Promise((resolve) => {
      this.child.on('message', (message: FromRenderer) => {
        this.silentSeconds = 0;
        this.isReady ||= message.type === 'ready';
        if (message.type === 'response') this.responders.get(message.id)?.(message.body);
        if (message.type === 'leaving' && message.reason) {
          this.leftFor = new GlwireError(message.reason.code, message.reason.message);
        }
        resolve(undefined);
      });
    });
    this.watchdog = setInterval(() => this.watch(), 1000);
    this.ended = new Promise<GlwireError | undefined>((resolve) => {
      this.child.on('error', (error) => this.child.pid ?? resolve(died(`could not be started (${error.message})`)));
      this.child.on('close', (status, signal) => {
        resolve(
          this.killedFor ??
            (status === 0 ? this.leftFor : died(signal ? `died of ${signal}` : `died with status ${status}`)),
        );
      });
    }).finally(() => {
      clearInterval(this.watchdog);
      for (const respond of this.responders.values()) respond();
    });
    this.send({ type: 'prepare', settings, context: this.context, key: this.key });
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  isOwnedBy(key: string | undefined): boolean {
    const [given, own] = [Buffer.from(key ?? ''), Buffer.from(this.key)];
    return given.length === own.length && timingSafeEqual(given, own);
  }

  async whenReady(): Promise<void> {
    const failure = await Promise.race([
      this.ended.then((reason) => reason ?? died('ended before it could serve')),
      this.ready,
    ]);
    if (failure) throw failure;
  }

  /** The renderer gets only what the handshake needs, and so never sees a token. */
  handOver({ method, headers }: IncomingMessage, socket: Socket): void {
    const { upgrade, 'sec-websocket-key': key, 'sec-websocket-version': version } = headers;
    const needed = { upgrade, 'sec-websocket-key': key, 'sec-websocket-version': version };
    const message = { type: 'socket', method, headers: { ...needed, 'sec-websocket-protocol': SUBPROTOCOL } } as const;
    this.send(message, socket.destroyed ? undefined : socket);
  }

  /** Makes room for a request's body. Returns what frees it, or nothing if there is no room. */
  reserveExchange(): (() => void) | undefined {
    if (this.openExchanges === MAX_EXCHANGES) return undefined;
    this.openExchanges++;
    return () => void this.openExchanges--;
  }

  /** Resolves to nothing if the renderer ends first. */
  exchange(body: Uint8Array): Promise<Uint8Array | undefined> {
    const id = this.exchanges++;
    if (!this.child.connected) return Promise.resolve(undefined);
    return new Promise<Uint8Array | undefined>((resolve) => {
      this.responders.set(id, resolve);
      this.send({ type: 'exchange', id, body });
    }).finally(() => this.responders.delete(id));
  }

  async close(): Promise<void> {
    const reason = { code: 'ServerClosed', message: 'the server has closed' };
    const timer = setTimeout(
      () => this.kill(new GlwireError(reason.code, reason.message)),
      this.isReady ? LINGER_MS : 0,
    );
    this.send({ type: 'close', reason });
    await this.ended;
    clearTimeout(timer);
  }

  /** A renderer answers between commands, so silence means that one command has kept it all this while. */
  private watch(): void {
    const limit = this.isReady ? this.settings.watchdogSeconds : START_SECONDS;
    if (this.silentSeconds >= limit) {
      this.kill(
        died(
          this.isReady
            ? `was stuck in one command for ${limit} s, so the watchdog ended it`
            : `did not start in ${limit} s`,
        ),
      );
    } else if (this.silentSeconds++ === 0 && this.isReady) {
      this.send({ type: 'ping' });
    }
  }

  private kill(reason: GlwireError): void {
    this.killedFor ??= reason;
    this.child.kill('SIGKILL');
  }

  private send(message: ToRenderer, socket?: Socket): void {
    // A send only fails when the process is gone, which `ended` reports.
    if (this.child.connected) this.child.send(message, socket, (error) => error && socket?.destroy());
    else socket?.destroy();
  }
}

function died(how: string): GlwireError {
  return new GlwireError('RendererDied', `the renderer ${how}`);
}
