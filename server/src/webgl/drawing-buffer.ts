// WebGL's default framebuffer. The driver has none: it is a framebuffer object that the program cannot name or change.
import * as GL from '#protocol/enums';
import { GlwireError, invalidEnum, outOfMemory } from '#protocol/errors';
import { fitDrawingBuffer, type ContextAttributes } from '#protocol/webgl/attributes';
import type { Context } from './context.js';

const SAMPLES = 4;
const FORMATS: readonly number[] = [GL.RGB8, GL.RGBA8, GL.SRGB8_ALPHA8, GL.RGBA16F];

/** Renderbuffers. Without antialiasing, `resolved` is `color`. */
interface Images {
  readonly color: number;
  readonly resolved: number;
  readonly depthStencil: number;
}

/** Contexts share renderbuffers but not framebuffers, so each context has a pair. */
interface Framebuffers {
  readonly drawn: number;
  readonly resolved: number;
}

export class DrawingBuffer {
  readonly attributes: ContextAttributes;
  readonly maxSide: number;
  readonly samples: number;
  width = 0;
  height = 0;
  format: number;

  private readonly own: Framebuffers;
  private programs: Framebuffers;
  private images: Images = { color: 0, resolved: 0, depthStencil: 0 };

  constructor(
    private readonly context: Pick<Context, 'gl' | 'driver' | 'answers' | 'version' | 'settings'>,
    wanted: ContextAttributes,
    width: number,
    height: number,
  ) {
    const { driver, answers, settings } = context;
    this.maxSide = Math.min(
      settings.maxFramebufferSize,
      answers.integer(GL.MAX_RENDERBUFFER_SIZE),
      answers.integer(GL.MAX_VIEWPORT_DIMS),
    );
    this.samples = wanted.antialias
      ? Math.min(
          SAMPLES,
          driver.aside(() => answers.integer(GL.MAX_SAMPLES)),
        )
      : 0;
    this.attributes = { ...wanted, antialias: this.samples > 0, desynchronized: false };
    this.format = wanted.alpha ? GL.RGBA8 : GL.RGB8;
    this.own = driver.aside(() => this.createFramebuffers());
    this.programs = this.createFramebuffers();
    try {
      this.resize(width, height);
    } catch (error) {
      throw new GlwireError('BadHello', (error as Error).message);
    }
    this.select();
  }

  /** What the program's context binds in place of 0. */
  get framebuffer(): number {
    return this.programs.drawn;
  }

  get alpha(): 'opaque' | 'straight' | 'premultiplied' {
    if (!this.attributes.alpha) return 'opaque';
    return this.attributes.premultipliedAlpha ? 'premultiplied' : 'straight';
  }

  /** For a new context of the program's. */
  start(): void {
    this.programs = this.createFramebuffers();
    this.attach(this.programs, this.images);
    this.select();
  }

  /** Gives it new, cleared storage. If there is no memory for that, it stays as it is. */
  resize(wantedWidth: number, wantedHeight: number, format = this.format): void {
    const { gl, driver } = this.context;
    if (!FORMATS.includes(format)) throw invalidEnum('format of a drawing buffer', format);
    const [width, height] = fitDrawingBuffer(wantedWidth, wantedHeight, this.maxSide);
    if (width !== this.width || height !== this.height || format !== this.format) {
      const old = this.images;
      this.images = driver.aside(() => this.allocate(width, height, format));
      [this.width, this.height, this.format] = [width, height, format];
      this.keepingBindings(() => this.attach(this.programs, this.images));
      gl.deleteRenderbuffers(3, Uint32Array.from(Object.values(old)));
    }
    this.clear();
  }

  clear(): void {
    const { gl, driver } = this.context;
    driver.aside(() => {
      gl.bindFramebuffer(GL.FRAMEBUFFER, this.own.drawn);
      gl.clear(GL.COLOR_BUFFER_BIT | GL.DEPTH_BUFFER_BIT | GL.STENCIL_BUFFER_BIT);
    });
  }

  /** Whether `target` has the drawing buffer bound. */
  isBoundTo(target: number): boolean {
    return this.binding(target) === this.framebuffer;
  }

  /** Runs a command of the program's that reads this rectangle of the read framebuffer, which cannot have samples. */
  readBy<T>(x: number, y: number, width: number, height: number, command: () => T): T {
    const { gl, driver, answers, version } = this.context;
    if (this.samples === 0 || !this.isBoundTo(GL.READ_FRAMEBUFFER)) return command();
    if (version === 2 && answers.integer(GL.READ_BUFFER) === GL.NONE) return command();
    driver.aside(() => this.resolve(Math.max(x, 0), Math.max(y, 0), x + width, y + height));
    const target = version === 2 ? GL.READ_FRAMEBUFFER : GL.FRAMEBUFFER;
    gl.bindFramebuffer(target, this.programs.resolved);
    try {
      return command();
    } finally {
      gl.bindFramebuffer(target, this.framebuffer);
    }
  }

  /** Makes calls in the renderer's own context, where the picture is the read framebuffer, with 8 bits to a channel. */
  reading<T>(use: () => T): T {
    const { gl } = this.context;
    return this.aside(() => {
      if (this.samples > 0) this.resolve(0, 0, this.width, this.height);
      gl.bindFramebuffer(GL.READ_FRAMEBUFFER, this.own.resolved);
      return this.format === GL.RGBA16F ? this.asBytes(use) : use();
    });
  }

  aside<T>(use: () => T): T {
    return this.context.driver.aside(use);
  }

  private select(): void {
    const { gl } = this.context;
    gl.bindFramebuffer(GL.FRAMEBUFFER, this.framebuffer);
    gl.viewport(0, 0, this.width, this.height);
    gl.scissor(0, 0, this.width, this.height);
  }

  private resolve(left: number, bottom: number, right: number, top: number): void {
    const { gl } = this.context;
    const box = [left, bottom, Math.min(right, this.width), Math.min(top, this.height)] as const;
    if (box[2] <= left || box[3] <= bottom) return;
    gl.bindFramebuffer(GL.READ_FRAMEBUFFER, this.own.drawn);
    gl.bindFramebuffer(GL.DRAW_FRAMEBUFFER, this.own.resolved);
    gl.blitFramebuffer(...box, ...box, GL.COLOR_BUFFER_BIT, GL.NEAREST);
  }

  /** OpenGL ES reads floats only as floats, but a blit converts them. */
  private asBytes<T>(use: () => T): T {
    const { gl } = this.context;
    const [framebuffer, image] = [generate(gl.genFramebuffers), this.createImage(0, GL.RGBA8, this.width, this.height)];
    const box = [0, 0, this.width, this.height] as const;
    gl.bindFramebuffer(GL.DRAW_FRAMEBUFFER, framebuffer);
    gl.framebufferRenderbuffer(GL.DRAW_FRAMEBUFFER, GL.COLOR_ATTACHMENT0, GL.RENDERBUFFER, image);
    gl.blitFramebuffer(...box, ...box, GL.COLOR_BUFFER_BIT, GL.NEAREST);
    gl.bindFramebuffer(GL.READ_FRAMEBUFFER, framebuffer);
    try {
      return use();
    } finally {
      gl.deleteFramebuffers(1, Uint32Array.of(framebuffer));
      gl.deleteRenderbuffers(1, Uint32Array.of(image));
    }
  }

  private allocate(width: number, height: number, format: number): Images {
    const { gl } = this.context;
    const { depth, stencil } = this.attributes;
    const depthFormat = !stencil ? GL.DEPTH_COMPONENT24 : depth ? GL.DEPTH24_STENCIL8 : GL.STENCIL_INDEX8;
    const color = this.createImage(this.samples, format, width, height);
    const images = {
      color,
      resolved: this.samples > 0 ? this.createImage(0, format, width, height) : color,
      depthStencil: depth || stencil ? this.createImage(this.samples, depthFormat, width, height) : 0,
    };
    this.attach(this.own, images);
    const isComplete = gl.checkFramebufferStatus(GL.FRAMEBUFFER) === GL.FRAMEBUFFER_COMPLETE;
    if (gl.getError() === GL.NO_ERROR && isComplete) return images;
    this.attach(this.own, this.images);
    gl.deleteRenderbuffers(3, Uint32Array.from(Object.values(images)));
    throw outOfMemory(`the driver cannot make a drawing buffer of ${width}×${height}`);
  }

  private createImage(samples: number, format: number, width: number, height: number): number {
    const { gl } = this.context;
    const name = generate(gl.genRenderbuffers);
    gl.bindRenderbuffer(GL.RENDERBUFFER, name);
    gl.renderbufferStorageMultisample(GL.RENDERBUFFER, samples, format, width, height);
    gl.bindRenderbuffer(GL.RENDERBUFFER, 0);
    return name;
  }

  private createFramebuffers(): Framebuffers {
    const { gl } = this.context;
    return { drawn: generate(gl.genFramebuffers), resolved: generate(gl.genFramebuffers) };
  }

  /** Leaves the framebuffer that is drawn to bound. */
  private attach(framebuffers: Framebuffers, { color, resolved, depthStencil }: Images): void {
    const { gl } = this.context;
    const { depth, stencil } = this.attributes;
    const point = !stencil ? GL.DEPTH_ATTACHMENT : depth ? GL.DEPTH_STENCIL_ATTACHMENT : GL.STENCIL_ATTACHMENT;
    gl.bindFramebuffer(GL.FRAMEBUFFER, framebuffers.resolved);
    gl.framebufferRenderbuffer(GL.FRAMEBUFFER, GL.COLOR_ATTACHMENT0, GL.RENDERBUFFER, resolved);
    gl.bindFramebuffer(GL.FRAMEBUFFER, framebuffers.drawn);
    gl.framebufferRenderbuffer(GL.FRAMEBUFFER, GL.COLOR_ATTACHMENT0, GL.RENDERBUFFER, color);
    gl.framebufferRenderbuffer(GL.FRAMEBUFFER, point, GL.RENDERBUFFER, depthStencil);
  }

  private keepingBindings(action: () => void): void {
    const { gl, version } = this.context;
    const [draw, read] = [this.binding(GL.DRAW_FRAMEBUFFER), this.binding(GL.READ_FRAMEBUFFER)];
    action();
    gl.bindFramebuffer(GL.FRAMEBUFFER, draw);
    if (version === 2) gl.bindFramebuffer(GL.READ_FRAMEBUFFER, read);
  }

  private binding(target: number): number {
    const isRead = target === GL.READ_FRAMEBUFFER && this.context.version === 2;
    return this.context.answers.integer(isRead ? GL.READ_FRAMEBUFFER_BINDING : GL.DRAW_FRAMEBUFFER_BINDING);
  }
}

function generate(generator: (count: number, names: Uint32Array) => void): number {
  const names = new Uint32Array(1);
  generator(1, names);
  return names[0]!;
}
