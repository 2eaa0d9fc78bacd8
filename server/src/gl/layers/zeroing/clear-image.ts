// Sets an image in the driver to zero, whatever state the program has, and leaves that state as it was.
import * as GL from '#protocol/gl/enums';
import { FORMATS, pixelBits, TYPES } from '#protocol/pixels/formats';
import { compressedBytes } from '#protocol/pixels/internal-formats';
import { Shape } from '#protocol/pixels/shape';
import { initialStore } from '#protocol/pixels/store';
import type { Context } from '../../context/opengl/context.js';
import { withoutPixelTransfer } from '../../context/opengl/pixel-transfer.js';
import type { KeptImage } from '../../context/opengl/unpacker.js';
import { withoutMasks } from '../../context/opengl/without-masks.js';
import type { Pointer } from '#protocol/notation/c-signature';

/** An image can only be attached at the point that suits its format, so these are tried in turn. */
const POINTS = [GL.COLOR_ATTACHMENT0, GL.DEPTH_STENCIL_ATTACHMENT, GL.DEPTH_ATTACHMENT, GL.STENCIL_ATTACHMENT];
type Layout = readonly [format: number, type: number];

/** Only one of these formats can be uploaded to a given image. */
const LAYOUTS: readonly Layout[] = [
  [GL.RGBA, GL.UNSIGNED_BYTE],
  [GL.RGBA_INTEGER, GL.UNSIGNED_BYTE],
  [GL.DEPTH_STENCIL, GL.UNSIGNED_INT_24_8],
  [GL.DEPTH_COMPONENT, GL.UNSIGNED_BYTE],
  [GL.STENCIL_INDEX, GL.UNSIGNED_BYTE],
];
const STRIP_PIXELS = 1 << 18;
const TILE_SIDE = 256;
const LAYERED: readonly number[] = [GL.TEXTURE_3D, GL.TEXTURE_2D_ARRAY, GL.TEXTURE_CUBE_MAP_ARRAY];
const FOUR_ZEROS = new Int32Array(4);

/** OpenGL ES converts nothing, so an image takes only the format and type that it is stored in. */
function everyLayout(): Layout[] {
  const types = [...TYPES.keys(), GL.HALF_FLOAT_OES];
  return [...FORMATS.keys()].flatMap((format) =>
    types.filter((type) => pixelBits(format, type) >= 8).map((type) => [format, type] as const),
  );
}

/** Memory of the renderer's for an upload, which the program's pixel store state does not apply to. */
export function zerosOf(shape: Shape): KeptImage {
  return { shape, source: new Uint8Array(shape.size), absence: 'an error', store: { ...initialStore(), alignment: 1 } };
}

export class ImageClearer {
  constructor(
    private readonly context: Pick<Context, 'gl' | 'errors' | 'get' | 'unpacker' | 'condition' | 'identity'>,
  ) {}

  /** Clears the image that `attach` attaches to the draw framebuffer. Returns false if it cannot be drawn to. */
  clear(attach: (point: number) => void): boolean {
    const { gl, errors, get } = this.context;
    const bound = get.integer(GL.DRAW_FRAMEBUFFER_BINDING);
    const name = new Uint32Array(1);
    return POINTS.some((point) => {
      let isCleared = false;
      const isGood = errors.quietly(() => {
        gl.genFramebuffers(1, name);
        gl.bindFramebuffer(GL.DRAW_FRAMEBUFFER, name[0]!);
        attach(point);
        isCleared = gl.checkFramebufferStatus(GL.DRAW_FRAMEBUFFER) === GL.FRAMEBUFFER_COMPLETE;
        if (isCleared) withoutMasks(this.context, () => this.clearAt(point));
        gl.bindFramebuffer(GL.DRAW_FRAMEBUFFER, bound);
        gl.deleteFramebuffers(1, name);
      });
      return isGood && isCleared;
    });
  }

  /**
   * Uploads zeros to a level of the bound texture. Returns false if the driver refuses every format. `own` is the format
   * and type that the level was defined with, if any.
   */
  overwrite(face: number, level: number, own?: Layout): boolean {
    const { gl, errors, identity } = this.context;
    const isES = identity.profile === 'es';
    const ask = (pname: number): number => this.levelParameter(face, level, pname);
    const [width, height, depth] = [ask(GL.TEXTURE_WIDTH), ask(GL.TEXTURE_HEIGHT), ask(GL.TEXTURE_DEPTH)];
    const isLayered = LAYERED.includes(face);
    if (ask(GL.TEXTURE_COMPRESSED)) {
      const format = ask(GL.TEXTURE_INTERNAL_FORMAT);
      const size = isES ? compressedBytes(format, width, height, depth) : ask(GL.TEXTURE_COMPRESSED_IMAGE_SIZE);
      const upload = (zeros: Pointer): void =>
        isLayered
          ? gl.compressedTexSubImage3D(face, level, 0, 0, 0, width, height, depth, format, size, zeros)
          : gl.compressedTexSubImage2D(face, level, 0, 0, width, height, format, size, zeros);
      if (errors.quietly(() => this.withZeros(new Shape().run(size, GL.UNSIGNED_BYTE), upload))) return true;
    }
    // A level may have a border on some of its sides, where the offsets start below 0.
    const border = this.border(face, level);
    const [left, bottom, front] = [
      -border,
      face === GL.TEXTURE_1D_ARRAY ? 0 : -border,
      face === GL.TEXTURE_3D ? -border : 0,
    ];
    // Strips of whole blocks, in case the driver compresses them.
    const rows = Math.min(4 * Math.ceil(STRIP_PIXELS / width / 4), height);
    const upload = (format: number, type: number) => (zeros: Pointer) => {
      for (let z = front; z < front + depth; z++) {
        for (let y = bottom; y < bottom + height; y += rows) {
          const count = Math.min(rows, bottom + height - y);
          if (face === GL.TEXTURE_1D) gl.texSubImage1D(face, level, left, width, format, type, zeros);
          else if (isLayered) gl.texSubImage3D(face, level, left, y, z, width, count, 1, format, type, zeros);
          else gl.texSubImage2D(face, level, left, y, width, count, format, type, zeros);
        }
      }
    };
    const strip = (format: number, type: number): Shape => new Shape().rect(width, rows, format, type);
    const layouts = !isES ? LAYOUTS : own ? [own] : everyLayout();
    return withoutPixelTransfer(this.context, () =>
      layouts.some(([format, type]) => errors.quietly(() => this.withZeros(strip(format, type), upload(format, type)))),
    );
  }

  /** The only way for a multisample level that cannot be drawn to, as Mesa makes of RGB9_E5. It clears every face. */
  clearTexture(driverName: number, level: number): boolean {
    const { gl, errors, identity } = this.context;
    const clear = ([format, type]: Layout): boolean =>
      errors.quietly(() => gl.clearTexImage(driverName, level, format, type, null));
    return identity.driverHas('GL_ARB_clear_texture') && LAYOUTS.some(clear);
  }

  /** Copies zeros from a framebuffer to a 2D level. OpenGL ES has formats that only a copy can define or change. */
  copyZeros(face: number, level: number): boolean {
    const { gl, errors, get } = this.context;
    const [width, height] = [GL.TEXTURE_WIDTH, GL.TEXTURE_HEIGHT].map((pname) =>
      this.levelParameter(face, level, pname),
    );
    const [boundRead, boundImage] = [get.integer(GL.READ_FRAMEBUFFER_BINDING), get.integer(GL.RENDERBUFFER_BINDING)];
    const [framebuffer, image] = [new Uint32Array(1), new Uint32Array(1)];
    const attachTo = (target: number) => (): void =>
      gl.framebufferRenderbuffer(target, GL.COLOR_ATTACHMENT0, GL.RENDERBUFFER, image[0]!);
    const isAllocated = errors.quietly(() => {
      gl.genFramebuffers(1, framebuffer);
      gl.genRenderbuffers(1, image);
      gl.bindRenderbuffer(GL.RENDERBUFFER, image[0]!);
      gl.renderbufferStorage(GL.RENDERBUFFER, GL.RGBA8, TILE_SIDE, TILE_SIDE);
    });
    const copyTiles = (): void => {
      gl.bindFramebuffer(GL.READ_FRAMEBUFFER, framebuffer[0]!);
      attachTo(GL.READ_FRAMEBUFFER)();
      for (let y = 0; y < height!; y += TILE_SIDE) {
        for (let x = 0; x < width!; x += TILE_SIDE)
          gl.copyTexSubImage2D(
            face,
            level,
            x,
            y,
            0,
            0,
            Math.min(TILE_SIDE, width! - x),
            Math.min(TILE_SIDE, height! - y),
          );
      }
    };
    const isCopied = isAllocated && this.clear(attachTo(GL.DRAW_FRAMEBUFFER)) && errors.quietly(copyTiles);
    gl.bindFramebuffer(GL.READ_FRAMEBUFFER, boundRead);
    gl.bindRenderbuffer(GL.RENDERBUFFER, boundImage);
    gl.deleteFramebuffers(1, framebuffer);
    gl.deleteRenderbuffers(1, image);
    return isCopied;
  }

  border(face: number, level: number): number {
    return this.context.identity.profile === 'compatibility' ? this.levelParameter(face, level, GL.TEXTURE_BORDER) : 0;
  }

  levelParameter(face: number, level: number, pname: number): number {
    const { gl, get } = this.context;
    return get.first((out) => gl.getTexLevelParameteriv(face, level, pname, out));
  }

  private withZeros(shape: Shape, use: (zeros: Pointer) => void): void {
    this.context.unpacker.read(zerosOf(shape), use);
  }

  private clearAt(point: number): void {
    const { gl, get } = this.context;
    if (point !== GL.COLOR_ATTACHMENT0) return gl.clearBufferfi(GL.DEPTH_STENCIL, 0, 0, 0);
    const type = get.first((out) =>
      gl.getFramebufferAttachmentParameteriv(GL.DRAW_FRAMEBUFFER, point, GL.FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE, out),
    );
    const clear = type === GL.INT ? gl.clearBufferiv : type === GL.UNSIGNED_INT ? gl.clearBufferuiv : gl.clearBufferfv;
    clear(GL.COLOR, 0, FOUR_ZEROS);
  }
}
