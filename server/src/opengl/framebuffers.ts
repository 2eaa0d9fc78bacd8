// Handlers for framebuffers and renderbuffers.
import * as GL from '#protocol/enums';
import type { Calls } from '#protocol/generated/decoders';
import type { PlainCalls } from '../renderer/plain-calls.js';
import type { Context } from './context.js';

type Handled = `${'gen' | 'delete'}${'Framebuffers' | 'Renderbuffers'}` | 'getFramebufferAttachmentParameteriv';

export function framebufferHandlers({ names }: Context, plain: PlainCalls): Pick<Calls, Handled> {
  return {
    genFramebuffers: (framebuffers) => names.framebuffer.create(framebuffers),
    deleteFramebuffers: (framebuffers) => names.framebuffer.delete(framebuffers),
    genRenderbuffers: (renderbuffers) => names.renderbuffer.create(renderbuffers),
    deleteRenderbuffers: (renderbuffers) => names.renderbuffer.delete(renderbuffers),
    getFramebufferAttachmentParameteriv(target, attachment, pname) {
      const values = plain.getFramebufferAttachmentParameteriv(target, attachment, pname);
      if (!values || pname !== GL.FRAMEBUFFER_ATTACHMENT_OBJECT_NAME) return values;
      const type = plain.getFramebufferAttachmentParameteriv(target, attachment, GL.FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE);
      return values.map((name) => (type?.[0] === GL.TEXTURE ? names.texture : names.renderbuffer).client(name));
    },
  };
}

/** The size of the image that `readPixels` would read for `format`, or no bound where the driver cannot tell. */
export function readableSize(context: Context, format: number): [width: number, height: number] {
  const { gl, driver, answers, errors, identity } = context;
  if (answers.integer(GL.READ_FRAMEBUFFER_BINDING) === 0) return [driver.width, driver.height];
  const isDepth = format === GL.DEPTH_COMPONENT || format === GL.DEPTH_STENCIL;
  const attachment = isDepth
    ? GL.DEPTH_ATTACHMENT
    : format === GL.STENCIL_INDEX
      ? GL.STENCIL_ATTACHMENT
      : answers.integer(GL.READ_BUFFER);
  const attached = (pname: number): number =>
    answers.first((out) => gl.getFramebufferAttachmentParameteriv(GL.READ_FRAMEBUFFER, attachment, pname, out));
  let size: [number, number] = [0, 0];
  errors.quietly(() => {
    const type = attached(GL.FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE);
    const name = attached(GL.FRAMEBUFFER_ATTACHMENT_OBJECT_NAME);
    if (type === GL.TEXTURE && identity.driverHas('GL_ARB_direct_state_access')) {
      const level = attached(GL.FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL);
      const ask = (pname: number): number =>
        answers.first((out) => gl.getTextureLevelParameteriv(name, level, pname, out));
      size = [ask(GL.TEXTURE_WIDTH), ask(GL.TEXTURE_HEIGHT)];
    } else if (type === GL.RENDERBUFFER && gl.isRenderbuffer(name)) {
      const bound = answers.integer(GL.RENDERBUFFER_BINDING);
      const ask = (pname: number): number =>
        answers.first((out) => gl.getRenderbufferParameteriv(GL.RENDERBUFFER, pname, out));
      gl.bindRenderbuffer(GL.RENDERBUFFER, name);
      size = [ask(GL.RENDERBUFFER_WIDTH), ask(GL.RENDERBUFFER_HEIGHT)];
      gl.bindRenderbuffer(GL.RENDERBUFFER, bound);
    }
  });
  return [size[0] || Infinity, size[1] || Infinity];
}
