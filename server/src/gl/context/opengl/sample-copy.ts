// Copies every sample of a drawable's buffers to memory and back, for a move between share groups of the driver's.
//
// OpenGL ES can neither read depth and stencil nor blit to samples, so shaders do both. Each buffer passes through a
// texture of its format, and each of its samples through a picture of four bytes a pixel.
import type { FramebufferConfig } from '#protocol/frames/configs';
import * as GL from '#protocol/gl/enums';
import type { ClientApi } from '../../driver/egl.js';
import type { EntryPoints } from '../../driver/entry-points.js';
import { colorFormat, depthFormat, generate, type Attachments } from './drawable-storage.js';

type Part = 'color' | 'depth' | 'stencil';

/** GLSL that turns a `texel` into four bytes, and GLSL that draws with such a `texel`. */
const SHADERS: Readonly<Record<Part, { readonly save: string; readonly load: string }>> = {
  color: { save: 'bytes = texel;', load: 'bytes = texel;' },
  depth: {
    save: 'bytes = unpackUnorm4x8(floatBitsToUint(texel.r));',
    load: 'gl_FragDepth = uintBitsToFloat(packUnorm4x8(texel));',
  },
  stencil: { save: 'bytes = vec4(texel.r) / 255.0;', load: 'if ((packUnorm4x8(texel) >> bit & 1u) == 0u) discard;' },
};
const VERTEX_SHADER = 'void main() { gl_Position = vec4(4 * (gl_VertexID & 1) - 1, 2 * (gl_VertexID & 2) - 1, 0, 1); }';
const [SAMPLE_LOCATION, BIT_LOCATION] = [0, 1];

interface Buffer {
  readonly target: number;
  readonly name: number;
  readonly format: number;
  readonly attachment: number;
  readonly parts: readonly Part[];
}

/** A picture for each sample of each part of each buffer. */
export type Samples = readonly Uint8Array[];

/** Its methods need a current context of `api` that is in its initial state, and leave it so. */
export class SampleCopy {
  private readonly target: number;
  private readonly sampleIndices: readonly number[];

  constructor(
    private readonly gl: EntryPoints,
    private readonly config: FramebufferConfig,
    private readonly size: readonly [width: number, height: number],
  ) {
    this.target = config.samples > 0 ? GL.TEXTURE_2D_MULTISAMPLE : GL.TEXTURE_2D;
    this.sampleIndices = Array.from({ length: Math.max(config.samples, 1) }, (_, i) => i);
  }

  save(api: ClientApi, storage: Attachments): Samples {
    const { gl, size, target } = this;
    const pictures: Uint8Array[] = [];
    this.forEachBuffer(storage, (buffer, texture, picture) => {
      gl.copyImageSubData(buffer.name, buffer.target, 0, 0, 0, 0, texture, target, 0, 0, 0, 0, ...size, 1);
      gl.framebufferTexture2D(GL.FRAMEBUFFER, GL.COLOR_ATTACHMENT0, GL.TEXTURE_2D, picture, 0);
      gl.bindTexture(target, texture);
      for (const part of buffer.parts) {
        if (part === 'stencil') gl.texParameteri(target, GL.DEPTH_STENCIL_TEXTURE_MODE, GL.STENCIL_INDEX);
        const sampler = `${part === 'stencil' ? 'u' : ''}sampler2D${target === GL.TEXTURE_2D ? '' : 'MS'}`;
        this.withProgram(api, sampler, 'index', SHADERS[part].save, () => {
          const pixels = new Uint8Array(4 * size[0] * size[1]);
          gl.drawArrays(GL.TRIANGLES, 0, 3);
          gl.readPixels(0, 0, ...size, GL.RGBA, GL.UNSIGNED_BYTE, pixels);
          pictures.push(pixels);
        });
      }
    });
    return pictures;
  }

  load(api: ClientApi, storage: Attachments, samples: Samples): void {
    const { gl, size, target } = this;
    const pictures = [...samples];
    this.forEachBuffer(storage, (buffer, texture, picture) => {
      gl.framebufferTexture2D(GL.FRAMEBUFFER, buffer.attachment, target, texture, 0);
      gl.clear(GL.STENCIL_BUFFER_BIT);
      gl.bindTexture(GL.TEXTURE_2D, picture);
      for (const part of buffer.parts) {
        this.withProgram(api, 'sampler2D', '0', `gl_SampleMask[0] = 1 << index; ${SHADERS[part].load}`, () => {
          gl.texSubImage2D(GL.TEXTURE_2D, 0, 0, 0, ...size, GL.RGBA, GL.UNSIGNED_BYTE, pictures.shift()!);
          if (part === 'depth') this.drawDepth();
          else if (part === 'stencil') this.drawStencil();
          else gl.drawArrays(GL.TRIANGLES, 0, 3);
        });
      }
      gl.copyImageSubData(texture, target, 0, 0, 0, 0, buffer.name, buffer.target, 0, 0, 0, 0, ...size, 1);
    });
  }

  private drawDepth(): void {
    const { gl } = this;
    gl.enable(GL.DEPTH_TEST);
    gl.depthFunc(GL.ALWAYS);
    gl.drawArrays(GL.TRIANGLES, 0, 3);
    gl.depthFunc(GL.LESS);
    gl.disable(GL.DEPTH_TEST);
  }

  /** A shader cannot write a stencil value, so each bit has a draw of its own. */
  private drawStencil(): void {
    const { gl } = this;
    gl.enable(GL.STENCIL_TEST);
    gl.stencilOp(GL.KEEP, GL.KEEP, GL.INVERT);
    for (let bit = 0; bit < this.config.stencilBits; bit++) {
      gl.stencilMask(1 << bit);
      gl.uniform1i(BIT_LOCATION, bit);
      gl.drawArrays(GL.TRIANGLES, 0, 3);
    }
    gl.stencilMask(0xffffffff);
    gl.stencilOp(GL.KEEP, GL.KEEP, GL.KEEP);
    gl.disable(GL.STENCIL_TEST);
  }

  private buffers({ colors, depth, stencil }: Attachments): Buffer[] {
    // A texture of sRGB would convert its colours.
    const format = this.config.sRGB ? GL.RGBA8 : colorFormat(this.config);
    const buffers = colors.map((each): Buffer => ({
      ...each,
      format,
      attachment: GL.COLOR_ATTACHMENT0,
      parts: ['color'],
    }));
    if (depth === 0) return buffers;
    return buffers.concat({
      target: GL.RENDERBUFFER,
      name: depth,
      format: depthFormat(this.config),
      attachment: stencil ? GL.DEPTH_STENCIL_ATTACHMENT : GL.DEPTH_ATTACHMENT,
      parts: stencil ? ['depth', 'stencil'] : ['depth'],
    });
  }

  /** Calls `use` with an empty framebuffer bound, a texture like the buffer, and a texture for one picture. */
  private forEachBuffer(storage: Attachments, use: (buffer: Buffer, texture: number, picture: number) => void): void {
    const { gl } = this;
    gl.viewport(0, 0, ...this.size);
    for (const buffer of this.buffers(storage)) {
      const [texture, picture] = [this.texture(this.target, buffer.format), this.texture(GL.TEXTURE_2D, GL.RGBA8)];
      const framebuffer = generate(gl.genFramebuffers);
      gl.bindFramebuffer(GL.FRAMEBUFFER, framebuffer);
      use(buffer, texture, picture);
      gl.deleteFramebuffers(1, Uint32Array.of(framebuffer));
      gl.deleteTextures(2, Uint32Array.of(texture, picture));
    }
  }

  private texture(target: number, format: number): number {
    const { gl } = this;
    const name = generate(gl.genTextures);
    gl.bindTexture(target, name);
    if (target === GL.TEXTURE_2D) {
      gl.texStorage2D(target, 1, format, ...this.size);
      // With other filters, a texture of depth or stencil is incomplete.
      for (const filter of [GL.TEXTURE_MIN_FILTER, GL.TEXTURE_MAG_FILTER]) gl.texParameteri(target, filter, GL.NEAREST);
    } else gl.texStorage2DMultisample(target, this.config.samples, format, ...this.size, GL.TRUE);
    return name;
  }

  /** Calls `draw` for each sample's `index`. `level` is the last argument of the shader's `texelFetch`. */
  private withProgram(api: ClientApi, sampler: string, level: string, statements: string, draw: () => void): void {
    const { gl } = this;
    const fragmentShader = `
      uniform highp ${sampler} image;
      layout(location = ${SAMPLE_LOCATION}) uniform int index;
      layout(location = ${BIT_LOCATION}) uniform int bit;
      out vec4 bytes;
      void main() {
        vec4 texel = vec4(texelFetch(image, ivec2(gl_FragCoord.xy), ${level}));
        ${statements}
      }`;
    const header = `#version ${api === 'es' ? '320 es' : '430'}\nprecision highp float;\nprecision highp int;\n`;
    const program = gl.createProgram();
    for (const [stage, source] of [
      [GL.VERTEX_SHADER, VERTEX_SHADER],
      [GL.FRAGMENT_SHADER, fragmentShader],
    ] as const) {
      const shader = gl.createShader(stage);
      gl.shaderSource(shader, 2, [header, source], null);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
      gl.deleteShader(shader);
    }
    gl.linkProgram(program);
    gl.useProgram(program);
    for (const index of this.sampleIndices) {
      gl.uniform1i(SAMPLE_LOCATION, index);
      draw();
    }
    gl.useProgram(0);
    gl.deleteProgram(program);
  }
}
