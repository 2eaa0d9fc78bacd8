// Turns off all state that can mask a clear, for a clear of the renderer's own.
import * as GL from '#protocol/gl/enums';
import type { Context } from './context.js';
import { frontStencilMask } from './stencil-face.js';

/** The state is saved by queries, since the attribute stack may be full. */
export function withoutMasks(
  context: Pick<Context, 'gl' | 'get' | 'errors' | 'condition' | 'identity'>,
  clear: () => void,
): void {
  const { gl, get } = context;
  const condition = context.condition.active;
  const enabled = [GL.SCISSOR_TEST, GL.RASTERIZER_DISCARD].filter((cap) => gl.isEnabled(cap));
  // A clear has the first viewport's scissor test, and the others must keep theirs.
  const setEnabled = (cap: number, isOn: boolean): void =>
    cap === GL.SCISSOR_TEST && context.identity.hasViewports
      ? (isOn ? gl.enablei : gl.disablei)(cap, 0)
      : (isOn ? gl.enable : gl.disable)(cap);
  const colorMask = new Uint8Array(4);
  gl.getBooleani_v(GL.COLOR_WRITEMASK, 0, colorMask);
  const [depthMask, stencilMask] = [get.integer(GL.DEPTH_WRITEMASK), frontStencilMask(context)];

  for (const cap of enabled) setEnabled(cap, false);
  gl.colorMaski(0, 1, 1, 1, 1);
  gl.depthMask(1);
  gl.stencilMaskSeparate(GL.FRONT, 0xffff);
  if (condition) gl.endConditionalRender();
  clear();
  if (condition) gl.beginConditionalRender(...condition);
  gl.stencilMaskSeparate(GL.FRONT, stencilMask >>> 0);
  gl.depthMask(depthMask);
  gl.colorMaski(0, colorMask[0]!, colorMask[1]!, colorMask[2]!, colorMask[3]!);
  for (const cap of enabled) setEnabled(cap, true);
}
