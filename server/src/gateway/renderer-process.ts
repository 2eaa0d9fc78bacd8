// The gateway's hold on one renderer: it starts the process, hands it a socket, and is its watchdog.
import { fork, type ChildProcess } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { fileURLToPath } from 'node:url';
import { GlwireError } from '#protocol/errors';
import { LINGER_MS } from '../renderer/farewell.js';
import type { FromRenderer, ToRenderer } from '../renderer/main.js';
import type { Settings } from '../settings.js';

const MAIN = fileURLToPath(new URL('../renderer/main.js', import.meta.url));
const KEPT_OUTPUT_CHARACTERS = 2000;
/** Starting loads a driver, which on a crowded machine can take longer than any command may. */
const START_SECONDS = 60;

export class RendererProcess {
  readonly context: string = randomUUID();
  /** Resolves when the process is gone, with the reason if it did not leave by itself. */
  readonly ended: Promise<GlwireError | undefined>;
  /** The end of what it wrote to standard error, where drivers explain their crashes. */
  output = '';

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
    this.child = fork(MAIN, { env, execArgv: ['--expose-gc'], stdio: ['ignore', 'ignore', 'pipe', 'ipc'] });
    this.child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      this.output = (this.output + text).slice(-KEPT_OUTPUT_CHARACTERS);
    });
    this.ready = new Promise((resolve) => {
      this.child.on('message', (message: FromRenderer) => {
        this.silentSeconds = 0;
        this.isReady ||= message === 'ready';
        resolve(undefined);
      });
    });
    this.watchdog = setInterval(() => this.watch(), 1000);
    this.ended = new Promise<GlwireError | undefined>((resolve) => {
      this.child.on('error', (error) => this.child.pid ?? resolve(died(`could not be started (${error.message})`)));
      this.child.on('exit', (status, signal) => {
        resolve(
          this.killedFor ??
            (status === 0 ? undefined : died(signal ? `died of ${signal}` : `died with status ${status}`)),
        );
      });
    }).finally(() => clearInterval(this.watchdog));
    this.send({ type: 'prepare', settings, context: this.context });
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  async serve({ method, headers }: IncomingMessage, socket: Socket): Promise<void> {
    const failure = await Promise.race([
      this.ended.then((reason) => reason ?? died('ended before it could serve')),
      this.ready,
    ]);
    if (failure) throw failure;
    if (socket.destroyed) return this.close();
    this.send({ type: 'serve', method, headers }, socket);
  }

  async close(): Promise<void> {
    const kill = (): void => this.kill(new GlwireError('ServerClosed', 'the server has closed'));
    const timer = setTimeout(kill, this.isReady ? LINGER_MS : 0);
    this.send({ type: 'close' });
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
