// Has Mesa bind a context's shaders again, once another context may have freed a program that this one has compiled.
//
// Mesa leaves such a "zombie" shader to its own context. That frees it at its next flush, and unbinds whichever shader is
// in use, unknown to the cache of bindings. A masked clear is drawn with Mesa's own shaders, and then binds those in the cache.
import * as GL from '#protocol/gl/enums';
import type { Context } from '../context/opengl/context.js';
import { generate } from '../context/opengl/drawable-storage.js';
import { withoutMasks } from '../context/opengl/without-masks.js';
import type { Workaround } from './workaround.js';

class ProgramUsers {
  /** It stays set, since a program is freed only when its last context has drawn with another. */
  mayHaveZombies = false;

  /** By the program's name: the one context that has linked or used it, or null for several. */
  private readonly users = new Map<number, symbol | null>();

  use(program: number, { id }: Context): void {
    const user = this.users.get(program);
    this.users.set(program, user === undefined || user === id ? id : null);
  }

  free(program: number, { id }: Context): void {
    const user = this.users.get(program);
    if (program !== 0 && user !== undefined && user !== id) this.mayHaveZombies = true;
  }

  delete(program: number, context: Context): void {
    this.free(program, context);
    this.users.delete(program);
  }
}

const byShareGroup = new WeakMap<object, ProgramUsers>();

function rebindShaders(context: Context): void {
  const { gl, get } = context;
  const [boundFramebuffer, boundImage] = [GL.DRAW_FRAMEBUFFER_BINDING, GL.RENDERBUFFER_BINDING].map((pname) =>
    get.integer(pname),
  );
  const [framebuffer, image] = [generate(gl.genFramebuffers), generate(gl.genRenderbuffers)];
  gl.flush();
  gl.bindRenderbuffer(GL.RENDERBUFFER, image);
  gl.renderbufferStorage(GL.RENDERBUFFER, GL.RGBA8, 1, 1);
  gl.bindFramebuffer(GL.DRAW_FRAMEBUFFER, framebuffer);
  gl.framebufferRenderbuffer(GL.DRAW_FRAMEBUFFER, GL.COLOR_ATTACHMENT0, GL.RENDERBUFFER, image);
  withoutMasks(context, () => {
    gl.colorMaski(0, 1, 0, 0, 0);
    gl.clearBufferfv(GL.COLOR, 0, new Float32Array(4));
  });
  gl.bindFramebuffer(GL.DRAW_FRAMEBUFFER, boundFramebuffer!);
  gl.bindRenderbuffer(GL.RENDERBUFFER, boundImage!);
  gl.deleteFramebuffers(1, Uint32Array.of(framebuffer));
  gl.deleteRenderbuffers(1, Uint32Array.of(image));
}

export const zombieShaders: Workaround = {
  name: 'zombie-shaders',
  fault: "Mesa crashes in a draw after another context has deleted or linked again one of this context's programs",
  appliesTo: { api: 'opengl', driver: 'Mesa', backEnd: 'llvmpipe', seenIn: '22.3.6' },
  test: 'e2e/draw-opengl/contexts.test.ts: a context goes on drawing after another has freed a program that it linked',
  wrapCalls(calls, context) {
    const { shareGroup, names, primitive, errors, onEnter } = context;
    const programs = byShareGroup.get(shareGroup) ?? new ProgramUsers();
    byShareGroup.set(shareGroup, programs);
    onEnter.push(
      () => programs.mayHaveZombies && primitive.whenClosed(() => errors.quietly(() => rebindShaders(context))),
    );

    /** Only a name that exists takes memory. */
    const use = (program: number): void => void (names.program.has(program) && programs.use(program, context));

    return {
      useProgram: (program) => (use(program), calls.useProgram(program)),
      useProgramStages: (pipeline, stages, program) => (
        use(program),
        calls.useProgramStages(pipeline, stages, program)
      ),
      createShaderProgramv: (type, sources, program) => (
        calls.createShaderProgramv(type, sources, program),
        use(program)
      ),
      linkProgram: (program) => (programs.free(program, context), use(program), calls.linkProgram(program)),
      deleteProgram: (program) => (programs.delete(program, context), calls.deleteProgram(program)),
      deleteObjectARB: (object) => (programs.delete(object, context), calls.deleteObjectARB(object)),
    };
  },
};
