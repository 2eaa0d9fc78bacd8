// The `opengl` API on the server: the table's plain calls, with the handlers laid over them.
import * as GL from '#protocol/enums';
import { betweenBeginAndEnd, GlwireError } from '#protocol/errors';
import type { Calls } from '#protocol/generated/decoders';
import type { Hello } from '#protocol/wire/control';
import type { EglContext } from '../drivers/egl.js';
import { extend } from '../extensions/host.js';
import type { ChosenExtension } from '../extensions/registry.js';
import { Frames } from '../frames/frames.js';
import { OpenGLScreen } from '../frames/opengl-screen.js';
import type { HandledCommand } from '../generated/commands.js';
import { createImaging } from '../imaging/index.js';
import { limitOpenGL } from '../memory/opengl.js';
import { openScreen } from '../memory/screen.js';
import { zeroAllocations } from '../memory/zeroing.js';
import type { Api } from '../renderer/apis.js';
import { dispatchTable, wrapCalls, type DispatchTable } from '../renderer/dispatch.js';
import type { Outbox } from '../renderer/outbox.js';
import { createPlainCalls } from '../renderer/plain-calls.js';
import { Throttle } from '../renderer/throttle.js';
import type { Settings } from '../settings.js';
import { arrayHandlers } from './arrays.js';
import { bufferHandlers } from './buffers.js';
import { Context } from './context.js';
import { drawHandlers } from './draws.js';
import { evaluatorHandlers } from './evaluators.js';
import { framebufferHandlers } from './framebuffers.js';
import { guardCalls } from './guards.js';
import { listHandlers } from './lists.js';
import { pixelHandlers } from './pixels.js';
import { programHandlers } from './programs.js';
import { queryHandlers } from './queries.js';
import { selectionHandlers } from './selection.js';
import { shaderHandlers } from './shaders.js';
import { stateHandlers } from './state.js';
import { textureHandlers } from './textures.js';
import { VertexRun } from './vertex-run.js';

export function createOpenGL(
  driver: EglContext,
  hello: Hello,
  outbox: Outbox,
  settings: Settings,
  extensions: readonly ChosenExtension[],
): Api {
  const context = new Context(driver, hello, outbox, settings);
  const { gl, identity, lists, primitive } = context;
  openFramebuffer(context, hello);
  const frames = new Frames({ gl, screen: new OpenGLScreen(context) }, hello.frames, outbox, settings);

  const { calls, decoders } = extend(context, guardCalls(createCalls(context, frames), identity), extensions);
  const outside = dispatchTable(calls);
  const inside = dispatchTable(wrapCalls(calls, ({ flags }, call) => (flags.has('vertex') ? call : refuse)));
  const run = new VertexRun(context, calls, outside, inside);
  let compiling: DispatchTable | undefined;

  return {
    description: {
      vendor: gl.getString(GL.VENDOR) ?? '',
      renderer: gl.getString(GL.RENDERER) ?? '',
      version: identity.version,
      limits: context.state.limits,
      extensions: extensions.map(({ agreed }) => agreed),
    },
    errors: context.errors,
    frames,
    throttle: new Throttle(driver.marks, settings.watchdogSeconds, (action) => primitive.whenClosed(action)),
    memory: context.memory,
    decoder(opcode) {
      if (!lists.isCompiling) return run.decoder(opcode, primitive.isOpen) ?? decoders.get(opcode);
      compiling ??= dispatchTable(wrapCalls(calls, (command, call) => lists.recorder(command, call)));
      return compiling[opcode] ?? decoders.get(opcode);
    },
    // The command that closes the primitive comes in a batch, after which this is called again.
    poll: () => !primitive.isOpen && context.fences.poll(),
  };
}

function createCalls(context: Context, frames: Frames): Calls {
  const plain = createPlainCalls(context);
  const imaging = createImaging(context);
  const handlers: Pick<Calls, HandledCommand> = {
    ...stateHandlers(context, plain),
    ...listHandlers(context),
    ...evaluatorHandlers(context),
    ...selectionHandlers(context),
    ...bufferHandlers(context),
    ...arrayHandlers(context, plain),
    ...drawHandlers(context),
    ...pixelHandlers(context),
    ...imaging.handlers,
    ...textureHandlers(context, plain),
    ...framebufferHandlers(context, plain),
    ...shaderHandlers(context),
    ...programHandlers(context, plain),
    ...queryHandlers(context, plain),
    ...frames.handlers,
  };
  return imaging.extend(limitOpenGL(context, zeroAllocations(context, { ...plain, ...handlers })));
}

function refuse(): never {
  throw betweenBeginAndEnd();
}

function openFramebuffer({ driver, gl, answers, memory }: Context, { width, height }: Hello): void {
  const max = Math.min(answers.integer(GL.MAX_RENDERBUFFER_SIZE), answers.integer(GL.MAX_VIEWPORT_DIMS));
  if (width > max || height > max) {
    throw new GlwireError(
      'BadHello',
      `${width}×${height} is too large: the driver's framebuffers end at ${max}×${max}`,
    );
  }
  openScreen(memory, width, height, () => driver.resize(width, height));
  gl.viewport(0, 0, width, height);
  gl.scissor(0, 0, width, height);
  gl.clear(GL.COLOR_BUFFER_BIT | GL.DEPTH_BUFFER_BIT | GL.STENCIL_BUFFER_BIT);
}
