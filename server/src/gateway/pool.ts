// The renderers of one gateway: those that are warm, those that serve, and why the others ended.
import type { FastifyBaseLogger } from 'fastify';
import { GlwireError } from '#protocol/errors';
import type { Settings } from '../settings.js';
import { RendererProcess } from './renderer-process.js';

const REMEMBERED_ENDINGS = 1024;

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

  /** A renderer that has served nobody, and never will again. The caller must give it a socket or an exchange. */
  async take(): Promise<RendererProcess> {
    const { maxContexts } = this.settings;
    if (this.isClosed) throw new GlwireError('ServerClosed', 'the server is closing');
    if (this.serving.size >= maxContexts)
      throw new GlwireError('Busy', `the server is at its limit of ${maxContexts} contexts`);
    const [renderer = this.start()] = this.warm;
    this.warm.delete(renderer);
    this.serving.set(renderer.context, renderer);
    try {
      await renderer.whenReady();
      this.log.info({ context: renderer.context, pid: renderer.pid }, 'context opened');
      return renderer;
    } finally {
      this.warmUp();
    }
  }

  /** The renderer of a client that comes back. If there is none, this throws the reason. */
  find(context: string, key: string | undefined): RendererProcess {
    const renderer = this.serving.get(context);
    if (!renderer) throw this.endings.get(context) ?? new GlwireError('ConnectionLost', 'the server no longer has it');
    if (!renderer.isOwnedBy(key)) throw new GlwireError('Unauthorized', 'the key is not that of the context');
    return renderer;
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
      this.log.warn({ context, reason: failure.message, output: renderer.output }, 'context lost');
      this.endings.set(context, failure);
      const [oldest] = this.endings.keys();
      if (oldest !== undefined && this.endings.size > REMEMBERED_ENDINGS) this.endings.delete(oldest);
    });
    return renderer;
  }
}
