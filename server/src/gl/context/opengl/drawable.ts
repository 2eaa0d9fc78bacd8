// A drawable of the `opengl` API: the buffers of a default framebuffer, which any of a connection's contexts can use.
import type { FramebufferConfig } from '#protocol/frames/configs';
import * as GL from '#protocol/gl/enums';
import { invalidOperation, invalidValue, outOfMemory } from '#protocol/gl/errors';
import type { ClientApi } from '../../driver/egl.js';
import type { EntryPoints } from '../../driver/entry-points.js';
import type { Alpha, Drawable } from '../drawable.js';
import { Allocation, type MemoryTracker } from '../memory-tracker.js';
import type { ContextSwitch } from './context-switch.js';
import type { Context } from './context.js';
import { bytesPerPixel, colorFormat, NO_ATTACHMENTS } from './drawable-storage.js';
import type { Attachments, Box, DrawableFramebuffers, DrawableStorage } from './drawable-storage.js';
import { withoutPixelTransfer } from './pixel-transfer.js';
import { SampleCopy } from './sample-copy.js';

/** Two pack buffers, the picture that was sent last, and the one after it. */
const FRAME_BYTES_PER_PIXEL = 16;

/** What a connection's drawables have in common. */
export interface DrawableHost {
  readonly contexts: ContextSwitch;
  readonly framebuffers: DrawableFramebuffers;
  readonly memory: MemoryTracker;
  /** Those that have a name, or to which a context is still bound. */
  readonly alive: Set<OpenGLDrawable>;
}

export class OpenGLDrawable implements Drawable {
  alpha: Alpha;
  /** 0 while there is no storage. */
  width = 0;
  height = 0;
  storage: DrawableStorage | undefined;
  /** Four signed normalized components a pixel, bottom row first. */
  accumulation: Int16Array | undefined;
  /** Whether the front buffer may have changed since the last frame, other than by a context that still draws to it. */
  isFrontDrawn = false;
  /** The contexts that draw to it or read from it. */
  readonly users = new Set<Context>();
  /** The driver's share group that has its buffers. */
  group: ClientApi;
  /** Must free whatever else has been made for it in that group. */
  beforeMove: (() => void) | undefined;

  private readonly gl: EntryPoints;
  private readonly allocation = new Allocation();
  private readonly frameAllocation = new Allocation();
  private isDestroyed = false;
  /** Whether its buffers are still as they were made. */
  private isBlank = true;

  /** `isFirst` says that it is the hello's, the memory of whose frames is part of what any renderer takes. */
  constructor(
    private readonly host: DrawableHost,
    readonly config: FramebufferConfig,
    readonly isFirst = false,
  ) {
    host.alive.add(this);
    this.gl = host.contexts.gl;
    this.group = host.contexts.group;
    this.alpha = config.alphaBits > 0 ? 'straight' : 'opaque';
  }

  /** The front buffer's index in `storage.colors`. */
  get front(): number {
    return this.config.doubleBuffer ? 1 : 0;
  }

  get isInsideBegin(): boolean {
    return this.userInsideBegin() !== undefined;
  }

  whenFree(action: () => void): void {
    const user = this.userInsideBegin();
    if (user) user.primitive.whenClosed(() => this.whenFree(action));
    else action();
  }

  resize(width: number, height: number): void {
    this.inService(() => this.allocate(width, height));
    this.attachToUsers();
    // What was drawn has gone with the old buffers, and a window must not be shown the blank new one.
    this.isFrontDrawn = false;
  }

  /** No object can be used from another group, so the buffers are copied through memory. */
  moveTo(group: ClientApi): void {
    const { storage, isBlank, isFrontDrawn, config, width, height } = this;
    const { framebuffers } = this.host;
    this.isBlank = false;
    if (group === this.group) return;
    this.beforeMove?.();
    const copy = new SampleCopy(this.gl, config, [width, height]);
    const samples = storage && !isBlank && this.inService(() => copy.save(this.group, storage));
    if (storage) this.inService(() => framebuffers.free(storage));
    this.group = group;
    const moved = (this.storage = storage && this.inService(() => framebuffers.allocate(config, width, height)));
    if (moved && samples) this.inService(() => copy.load(group, moved, samples));
    this.attachToUsers();
    this.isFrontDrawn = isFrontDrawn;
  }

  /** The current context must be in its initial state. If there is no room, the old buffers stay. */
  allocate(width: number, height: number): void {
    const { framebuffers, memory } = this.host;
    const max = Math.min(...[GL.MAX_RENDERBUFFER_SIZE, GL.MAX_VIEWPORT_DIMS].map((pname) => this.limit(pname)));
    if (width > max || height > max) throw invalidValue(`the driver's framebuffers end at ${max}×${max}`);
    const storage = memory.charge(this.allocation, width * height * bytesPerPixel(this.config), () => {
      const made = framebuffers.allocate(this.config, width, height);
      if (!made) throw outOfMemory(`the driver cannot make a framebuffer of ${width}×${height}`);
      return made;
    });
    if (this.storage) framebuffers.free(this.storage);
    const accumulation = this.config.accumBits > 0 ? new Int16Array(4 * width * height) : undefined;
    Object.assign(this, { storage, accumulation, width, height });
  }

  /** As in GLX, the buffers stay for as long as a context is bound to them. */
  destroy(): void {
    this.isDestroyed = true;
    this.host.memory.setSize(this.frameAllocation, 0);
    this.freeIfUnused();
  }

  addUser(context: Context): this {
    this.users.add(context);
    return this;
  }

  removeUser(context: Context): void {
    this.users.delete(context);
    this.freeIfUnused();
  }

  /** Whether the front buffer may have been drawn on since the last call. */
  takeFrontDrawn(): boolean {
    let isDrawn = this.isFrontDrawn;
    for (const { framebuffer } of this.users) isDrawn ||= framebuffer.draw === this && framebuffer.drawsToFront;
    this.isFrontDrawn = false;
    return isDrawn;
  }

  /** Copies the back buffer, which keeps its contents as it does in Mesa's software windows. */
  swap(): void {
    const { storage } = this;
    if (!storage || !this.config.doubleBuffer) return;
    this.inService(() => {
      if (this.group === 'desktop') return this.blit(this.color(0), this.color(1), this.whole, GL.COLOR_BUFFER_BIT);
      // OpenGL ES cannot blit to samples.
      const [back, front] = storage.colors.map(({ target, name }) => [name, target, 0, 0, 0, 0] as const);
      this.gl.copyImageSubData(...back!, ...front!, this.width, this.height, 1);
    });
    this.isFrontDrawn = true;
  }

  /** Returns buffers of one sample that hold `box` of a colour buffer, and of depth and stencil if `mask` has those. */
  readable(index: number, box = this.whole, mask: number = GL.COLOR_BUFFER_BIT): Attachments {
    const { resolved, depth, stencil } = this.requireStorage();
    const source = { ...this.color(index), depth, stencil };
    if (resolved) this.inService(() => this.blit(source, resolved, box, mask));
    return resolved ?? source;
  }

  /** RGBA bytes of a colour buffer, bottom row first. `box` must lie inside the buffer, here and in `write`. */
  read(index: number, box: Box): Uint8Array {
    const pixels = new Uint8Array(4 * box[2] * box[3]);
    this.inServiceReading(index, box, () => this.gl.readPixels(...box, GL.RGBA, GL.UNSIGNED_BYTE, pixels));
    return pixels;
  }

  write(index: number, box: Box, pixels: Uint8Array): void {
    // OpenGL ES cannot blit to samples.
    const needsDesktop = this.group === 'es' && this.config.samples > 0;
    if (needsDesktop) this.moveTo('desktop');
    try {
      this.blitPixels(index, box, pixels);
    } finally {
      if (needsDesktop) this.moveTo('es');
    }
  }

  /** In the program's context if that can be used, since changing contexts costs a flush. */
  aside<T>(use: () => T): T {
    const context = this.usableContext();
    if (!context) return this.inService(use);
    let result!: T;
    context.errors.quietly(() => (result = use()));
    return result;
  }

  // The state is saved by queries, since the program may have filled the attribute stack.
  reading<T>(use: () => T): T {
    const { resolved } = this.requireStorage();
    const bytes = this.isFirst ? 0 : this.width * this.height * FRAME_BYTES_PER_PIXEL;
    this.host.memory.charge(this.frameAllocation, bytes, () => undefined);
    const context = this.usableContext();
    if (resolved || context?.framebuffer.read !== this) return this.inServiceReading(this.front, this.whole, use);
    return this.aside(() => {
      context.packer.driverStore.reset();
      // The imaging subset is a layer above the driver, so its state does not affect a read from the driver.
      return context.framebuffer.readingFront(() => withoutPixelTransfer(context, use));
    });
  }

  private get whole(): Box {
    return [0, 0, this.width, this.height];
  }

  private inService<T>(use: () => T): T {
    return this.host.contexts.inService(use, this.group);
  }

  private attachToUsers(): void {
    for (const user of this.users) this.host.contexts.within(user, () => user.framebuffer.attach());
  }

  private inServiceReading<T>(index: number, box: Box, use: () => T): T {
    return this.inService(() => this.host.framebuffers.using(GL.READ_FRAMEBUFFER, this.readable(index, box), use));
  }

  /** OpenGL ES cannot read a buffer object without mapping it. */
  private usableContext(): Context | undefined {
    const { context } = this.host.contexts;
    const isUsable = context && !context.primitive.isOpen && context.identity.profile !== 'es';
    return isUsable && this.group === 'desktop' ? context : undefined;
  }

  private userInsideBegin(): Context | undefined {
    for (const user of this.users) if (user.primitive.isOpen) return user;
    return undefined;
  }

  private requireStorage(): DrawableStorage {
    if (!this.storage) throw invalidOperation('the drawable has no buffers, since they were refused');
    return this.storage;
  }

  private color(index: number): Attachments {
    return { ...NO_ATTACHMENTS, colors: [this.requireStorage().colors[index]!] };
  }

  private blit(from: Attachments, to: Attachments, [x, y, width, height]: Box, mask: number): void {
    const { framebuffers } = this.host;
    const corners = [x, y, x + width, y + height] as const;
    framebuffers.using(GL.READ_FRAMEBUFFER, from, () =>
      framebuffers.using(GL.DRAW_FRAMEBUFFER, to, () =>
        this.gl.blitFramebuffer(...corners, ...corners, mask, GL.NEAREST),
      ),
    );
  }

  private blitPixels(index: number, [x, y, width, height]: Box, pixels: Uint8Array): void {
    const { gl } = this;
    const { contexts, framebuffers } = this.host;
    // A blit to samples needs a source of the same format, and OpenGL ES puts no RGBA into an RGB texture.
    const format = colorFormat(this.group === 'es' ? { ...this.config, alphaBits: 8 } : this.config);
    const [texture, framebuffer] = [new Uint32Array(1), new Uint32Array(1)];
    const target = this.color(index);
    this.isBlank = false;
    const isWritten = this.inService(() => {
      gl.genTextures(1, texture);
      gl.bindTexture(GL.TEXTURE_2D, texture[0]!);
      gl.texImage2D(GL.TEXTURE_2D, 0, format, width, height, 0, GL.RGBA, GL.UNSIGNED_BYTE, pixels);
      gl.genFramebuffers(1, framebuffer);
      gl.bindFramebuffer(GL.READ_FRAMEBUFFER, framebuffer[0]!);
      gl.framebufferTexture2D(GL.READ_FRAMEBUFFER, GL.COLOR_ATTACHMENT0, GL.TEXTURE_2D, texture[0]!, 0);
      framebuffers.using(GL.DRAW_FRAMEBUFFER, target, () =>
        gl.blitFramebuffer(0, 0, width, height, x, y, x + width, y + height, GL.COLOR_BUFFER_BIT, GL.NEAREST),
      );
      gl.deleteFramebuffers(1, framebuffer);
      gl.deleteTextures(1, texture);
      return contexts.hasSucceeded();
    });
    if (!isWritten) throw outOfMemory(`the driver has no memory to write a picture of ${width}×${height}`);
    if (index === this.front) this.isFrontDrawn = true;
  }

  private limit(pname: number): number {
    const values = new Int32Array(2);
    this.gl.getIntegerv(pname, values);
    return values[0]!;
  }

  private freeIfUnused(): void {
    const { storage } = this;
    if (!this.isDestroyed || this.users.size > 0) return;
    this.host.alive.delete(this);
    if (storage) this.aside(() => this.host.framebuffers.free(storage));
    this.storage = this.accumulation = undefined;
    this.host.memory.setSize(this.allocation, 0);
  }
}
