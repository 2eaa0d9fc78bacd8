// The WebGL APIs on the server: ANGLE's checks, the table's plain calls, and handlers for all that holds a pointer.
import * as GL from '#protocol/enums';
import type { AllCalls } from '#protocol/generated/decoders';
import { WEBGL_PLAIN_COMMANDS } from '#protocol/table/webgl';
import type { Hello } from '#protocol/wire/control';
import { openAngleDriver } from '../drivers/angle.js';
import { Frames } from '../frames/frames.js';
import { limitWebGL } from '../memory/webgl.js';
import type { Api } from '../renderer/apis.js';
import { dispatchTable } from '../renderer/dispatch.js';
import type { Outbox } from '../renderer/outbox.js';
import { createNamedPlainCalls } from '../renderer/plain-calls.js';
import { Throttle } from '../renderer/throttle.js';
import type { Settings } from '../settings.js';
import { bufferHandlers } from './buffers.js';
import { Context } from './context.js';
import { drawHandlers } from './draws.js';
import { framebufferHandlers } from './framebuffers.js';
import { objectHandlers } from './objects.js';
import { pixelHandlers } from './pixels.js';
import { programHandlers } from './programs.js';
import { queryHandlers } from './queries.js';
import { stateHandlers } from './state.js';
import { describe } from './welcome.js';

export function createWebGL(hello: Hello, outbox: Outbox, settings: Settings): Api {
  const driver = openAngleDriver(settings.angleFolder, hello.api === 'webgl' ? 1 : 2);
  const context = new Context(driver, hello, outbox, settings);
  const { gl, errors } = context;
  const frames = new Frames({ gl, screen: context.drawingBuffer }, hello.frames, outbox, settings);
  const table = dispatchTable({ ...limitWebGL(context, createCalls(context)), ...frames.handlers });
  return {
    description: {
      vendor: gl.getString(GL.VENDOR) ?? '',
      renderer: gl.getString(GL.RENDERER) ?? '',
      version: gl.getString(GL.VERSION) ?? '',
      ...describe(context, hello),
    },
    errors,
    frames,
    throttle: new Throttle(driver.marks, settings.watchdogSeconds),
    memory: context.memory,
    decoder: (opcode) => table[opcode],
    poll() {
      // This sends the warning for an error that the program may never ask about.
      errors.collect();
      const hasQueries = context.queries.poll();
      return context.fences.poll() || hasQueries;
    },
  };
}

function createCalls(context: Context): Partial<AllCalls> {
  const plain = createNamedPlainCalls(WEBGL_PLAIN_COMMANDS, context);
  return {
    ...plain,
    ...stateHandlers(context),
    ...objectHandlers(context),
    ...bufferHandlers(context),
    ...drawHandlers(context),
    ...pixelHandlers(context, plain),
    ...framebufferHandlers(context, plain),
    ...programHandlers(context),
    ...queryHandlers(context),
  };
}
