// The renderers of one gateway: those that are warm, those that serve, and why the others ended.
import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import type { FastifyBaseLogger } from 'fastify';
import { GlwireError } from '#protocol/errors';
import type { Settings } from '../settings.js';
import { RendererProcess } from './renderer-process.js';

const REMEMBERED_ENDINGS = 1024;
/** A client can see its socket close before the gateway sees the renderer exit. */
const EXIT_WAIT_MS = 1000;

export class RendererPool {
  private readonly warm = new Set<RendererProcess>();
  private readonly serving = new Map<string, RendererProcess>();
  private readonly endings = new Map<string, GlwireError>();
  private isClosed = false;

  constructor(
    private readonly settings: Settings,
    private readonly log: FastifyBaseLogger,
  ) {}

  /** A warm renderer that dies is replaced at the next connection, so one that cannot start causes no loop. */
  warmUp(): void {
    while (!this.isClosed && this.warm.size < this.settings.warmRenderers) this.warm.add(this.start());
  }

  /** Gives the socket to a renderer that has served nobody, and never will again. */
  async serve(request: IncomingMessage, socket: Socket): Promise<void> {
    const { maxContexts } = this.settings;
    if (this.isClosed) throw new GlwireError('ServerClosed', 'the server is closing');
    if (this.serving.size >= maxContexts)
      throw new GlwireError('Busy', `the server is at its limit of ${maxContexts} contexts`);
    const [renderer = this.start()] = this.warm;
    this.warm.delete(renderer);
    this.serving.set(renderer.context, renderer);
    try {
      await renderer.serve(request, socket);
      this.log.info({ context: renderer.context, pid: renderer.pid }, 'context opened');
    } finally {
      this.warmUp();
    }
  }

  /** For a client whose socket closed without a word. */
  async whyEnded(context: string): Promise<GlwireError> {
    const renderer = this.serving.get(context);
    if (renderer) await Promise.race([renderer.ended, delay(EXIT_WAIT_MS)]);
    return this.endings.get(context) ?? new GlwireError('ConnectionLost', 'the connection to the server broke');
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([...this.warm, ...this.serving.values()].map((renderer) => renderer.close()));
  }

  private start(): RendererProcess {
    const renderer = new RendererProcess(this.settings);
    const { context } = renderer;
    void renderer.ended.then((failure) => {
      this.warm.delete(renderer);
      const hasServed = this.serving.delete(context);
      if (!failure) {
        if (hasServed) this.log.info({ context }, 'context closed');
        return;
      }
      this.log.warn({ context, reason: failure.message, output: renderer.output }, 'renderer failed');
      this.endings.set(context, failure);
      const [oldest] = this.endings.keys();
      if (oldest !== undefined && this.endings.size > REMEMBERED_ENDINGS) this.endings.delete(oldest);
    });
    return renderer;
  }
}
