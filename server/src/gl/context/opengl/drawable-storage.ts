// The buffers of a drawable, and the formats that a configuration gives them.
import { DEFAULT_CONFIG, type FramebufferConfig, type FramebufferOffer } from '#protocol/frames/configs';
import * as GL from '#protocol/gl/enums';
import type { EglDisplay } from '../../driver/egl.js';
import { driverExtensions, type EntryPoints } from '../../driver/entry-points.js';

const FRAMEBUFFER_FLIP_Y_MESA = 0x8bbb;
const SAMPLE_COUNTS = [2, 4, 8, 16];
export const ALL_BUFFERS = GL.COLOR_BUFFER_BIT | GL.DEPTH_BUFFER_BIT | GL.STENCIL_BUFFER_BIT;

/** A renderbuffer, or level 0 of a texture. */
interface ColorBuffer {
  readonly target: number;
  readonly name: number;
}

/** What to attach to a framebuffer. Depth and stencil are the driver's names of renderbuffers, or 0. */
export interface Attachments {
  readonly colors: readonly ColorBuffer[];
  readonly depth: number;
  readonly stencil: number;
}

export const NO_ATTACHMENTS: Attachments = { colors: [], depth: 0, stencil: 0 };

export interface DrawableStorage extends Attachments {
  /** The back buffer and then the front buffer, or the front buffer alone. */
  readonly colors: readonly ColorBuffer[];
  /** With multisampling, the buffers of one sample through which the others are read. */
  readonly resolved: Attachments | undefined;
}

/** A rectangle, as `readPixels` takes it. */
export type Box = readonly [x: number, y: number, width: number, height: number];

export function clipBox([x, y, width, height]: Box, maxX: number, maxY: number): Box {
  const [left, bottom] = [Math.min(Math.max(x, 0), maxX), Math.min(Math.max(y, 0), maxY)];
  const [right, top] = [Math.min(x + width, maxX), Math.min(y + height, maxY)];
  return [left, bottom, Math.max(right - left, 0), Math.max(top - bottom, 0)];
}

export function bytesPerPixel({ doubleBuffer, depthBits, samples, accumBits }: FramebufferConfig): number {
  const depth = depthBits > 16 ? 4 : depthBits / 8;
  const drawn = (doubleBuffer ? 8 : 4) + depth;
  return (samples > 0 ? samples * drawn + 4 + depth : drawn) + (4 * accumBits) / 8;
}

export function colorFormat({ sRGB, alphaBits }: FramebufferConfig): number {
  return sRGB ? GL.SRGB8_ALPHA8 : alphaBits ? GL.RGBA8 : GL.RGB8;
}

export function depthFormat({ depthBits, stencilBits }: FramebufferConfig): number {
  return stencilBits ? GL.DEPTH24_STENCIL8 : depthBits > 16 ? GL.DEPTH_COMPONENT24 : GL.DEPTH_COMPONENT16;
}

/** One name from a command such as `genTextures`. */
export function generate(command: (count: number, names: Uint32Array) => void): number {
  const names = new Uint32Array(1);
  command(1, names);
  return names[0]!;
}

const byDisplay = new WeakMap<EglDisplay, DrawableFramebuffers>();

export class DrawableFramebuffers {
  readonly offer: FramebufferOffer;

  /**
   * Mesa stores a window's top row first, and rasterises some edges, lines and sample positions differently there.
   * With GL_MESA_framebuffer_flip_y it does the same in a framebuffer object.
   */
  private readonly flips: boolean;
  /**
   * A window's sRGB buffer is linear memory that is only drawn to as sRGB. Mesa's `copyPixels` decodes the colours of
   * any other, so such a buffer is an sRGB view of a linear texture.
   */
  private readonly hasViews: boolean;

  private constructor(private readonly gl: EntryPoints) {
    const extensions = driverExtensions(gl);
    this.flips = extensions.has('GL_MESA_framebuffer_flip_y');
    this.hasViews =
      this.flips && extensions.has('GL_ARB_texture_view') && extensions.has('GL_ARB_texture_storage_multisample');
    this.offer = { samples: SAMPLE_COUNTS.filter((samples) => this.hasSamples(samples)) };
  }

  /** At the first call for a display, one of its desktop contexts must be current, and in its initial state. */
  static of(display: EglDisplay): DrawableFramebuffers {
    if (!byDisplay.has(display)) byDisplay.set(display, new DrawableFramebuffers(display.gl));
    return byDisplay.get(display)!;
  }

  /** Makes a framebuffer object for a drawable's buffers in the current context, and binds it. */
  create(target: number): number {
    const name = generate(this.gl.genFramebuffers);
    this.gl.bindFramebuffer(target, name);
    if (this.flips) this.gl.framebufferParameteri(target, FRAMEBUFFER_FLIP_Y_MESA, 1);
    return name;
  }

  attach(target: number, { colors, depth, stencil }: Attachments): void {
    const attach = (point: number, name = 0): void =>
      this.gl.framebufferRenderbuffer(target, point, GL.RENDERBUFFER, name);
    for (const i of [0, 1]) {
      const color = colors[i];
      if (!color || color.target === GL.RENDERBUFFER) attach(GL.COLOR_ATTACHMENT0 + i, color?.name);
      else this.gl.framebufferTexture2D(target, GL.COLOR_ATTACHMENT0 + i, color.target, color.name, 0);
    }
    attach(GL.DEPTH_ATTACHMENT, depth);
    attach(GL.STENCIL_ATTACHMENT, stencil);
  }

  /** Binds `attachments` to `target` for as long as `use` runs, and nothing afterwards. */
  using<T>(target: number, attachments: Attachments, use: () => T): T {
    const name = this.create(target);
    try {
      this.attach(target, attachments);
      return use();
    } finally {
      this.gl.deleteFramebuffers(1, Uint32Array.of(name));
    }
  }

  /** Returns zeroed buffers, or nothing if the driver refuses them. The current context must be in its initial state. */
  allocate(config: FramebufferConfig, width: number, height: number): DrawableStorage | undefined {
    const { samples, doubleBuffer } = config;
    const resolved = samples > 0 ? this.buffers(config, 1, 0, width, height) : undefined;
    const storage = { ...this.buffers(config, doubleBuffer ? 2 : 1, samples, width, height), resolved };
    const isCleared = this.clear(storage, samples) && (!resolved || this.clear(resolved, 0));
    if (this.gl.getError() === GL.NO_ERROR && isCleared) return storage;
    this.free(storage);
    return undefined;
  }

  free({ resolved = NO_ATTACHMENTS, ...drawn }: DrawableStorage): void {
    const { deleteRenderbuffers, deleteTextures } = this.gl;
    for (const { colors, depth } of [drawn, resolved]) {
      deleteRenderbuffers(1, Uint32Array.of(depth));
      for (const { target, name } of colors)
        (target === GL.RENDERBUFFER ? deleteRenderbuffers : deleteTextures)(1, Uint32Array.of(name));
    }
  }

  /** Tries each format of colour and of depth. */
  private hasSamples(samples: number): boolean {
    const formats = [{}, { alphaBits: 0, depthBits: 16, stencilBits: 0 }, { sRGB: true, stencilBits: 0 }];
    return formats.every((fields) => {
      const storage = this.allocate({ ...DEFAULT_CONFIG, ...fields, samples }, 1, 1);
      if (storage) this.free(storage);
      return storage !== undefined;
    });
  }

  private buffers(
    config: FramebufferConfig,
    colors: number,
    samples: number,
    width: number,
    height: number,
  ): Attachments {
    const { gl } = this;
    const { depthBits, stencilBits } = config;
    const create = (format: number): number => {
      const name = generate(gl.genRenderbuffers);
      gl.bindRenderbuffer(GL.RENDERBUFFER, name);
      gl.renderbufferStorageMultisample(GL.RENDERBUFFER, samples, format, width, height);
      gl.bindRenderbuffer(GL.RENDERBUFFER, 0);
      return name;
    };
    const depth = depthBits ? create(depthFormat(config)) : 0;
    return {
      colors: Array.from({ length: colors }, () =>
        config.sRGB && this.hasViews
          ? this.sRGBView(samples, width, height)
          : { target: GL.RENDERBUFFER, name: create(colorFormat(config)) },
      ),
      depth,
      stencil: stencilBits ? depth : 0,
    };
  }

  private sRGBView(samples: number, width: number, height: number): ColorBuffer {
    const { gl } = this;
    const target = samples > 0 ? GL.TEXTURE_2D_MULTISAMPLE : GL.TEXTURE_2D;
    const [linear, name] = [generate(gl.genTextures), generate(gl.genTextures)];
    gl.bindTexture(target, linear);
    if (samples > 0) gl.texStorage2DMultisample(target, samples, GL.RGBA8, width, height, 1);
    else gl.texStorage2D(target, 1, GL.RGBA8, width, height);
    gl.textureView(name, target, linear, GL.SRGB8_ALPHA8, 0, 1, 0, 1);
    gl.deleteTextures(1, Uint32Array.of(linear));
    return { target, name };
  }

  /** Returns whether the buffers can be drawn to, with that many samples. A driver may round the number up. */
  private clear(attachments: Attachments, samples: number): boolean {
    const { gl } = this;
    return this.using(GL.FRAMEBUFFER, attachments, () => {
      if (gl.checkFramebufferStatus(GL.FRAMEBUFFER) !== GL.FRAMEBUFFER_COMPLETE) return false;
      gl.drawBuffers(attachments.colors.length, Uint32Array.of(GL.COLOR_ATTACHMENT0, GL.COLOR_ATTACHMENT1));
      gl.clear(ALL_BUFFERS);
      const actual = new Int32Array(1);
      gl.getIntegerv(GL.SAMPLES, actual);
      return actual[0] === samples;
    });
  }
}
