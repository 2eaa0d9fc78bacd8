// Has the driver draw its queued vertices before a buffer or an image changes, and at a barrier.
// `isList` does that for less than `flush`.
import * as GL from '#protocol/gl/enums';
import type { EntryPoints } from '../driver/entry-points.js';
import { commandsWhere, wrapEach, type Workaround } from './workaround.js';

// prettier-ignore
const COMMANDS: readonly (keyof EntryPoints)[] = [
  'bufferSubData', 'copyBufferSubData', 'clearBufferSubData', 'memoryBarrier',
  'clearTexImage', 'clearTexSubImage', 'copyImageSubData',
  // Mesa deadlocks if the target of queued vertices changes its size.
  'framebufferParameteri', ...commandsWhere(({ flags }) => flags.has('allocatesTexture')),
];

export const deferredImmediateDraws: Workaround = {
  name: 'deferred-immediate-draws',
  fault:
    'Mesa defers begin/end drawing past fences and barriers, and past changes to the buffers and images that it uses',
  appliesTo: { api: 'opengl', profile: 'compatibility', driver: 'Mesa', seenIn: '22.3.6' },
  test: 'e2e/draw-opengl/mapping.test.ts: a write to a buffer does not reach the immediate-mode drawing that came before it',
  wrapEntryPoints: (gl) => ({
    ...wrapEach(gl, COMMANDS, (call) => (...args) => {
      gl.isList(0);
      call(...args);
    }),
    bindBuffer(target, buffer) {
      // The renderer binds a pack or query buffer only for the one command that writes to it.
      if ((target === GL.PIXEL_PACK_BUFFER || target === GL.QUERY_BUFFER) && buffer !== 0) gl.isList(0);
      gl.bindBuffer(target, buffer);
    },
  }),
};
