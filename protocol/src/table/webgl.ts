// The commands that a WebGL context passes to its driver as they are. Those with handlers complete its allow-list.

// prettier-ignore
export const WEBGL_PLAIN_COMMANDS = [
  'activeTexture', 'attachShader', 'bindAttribLocation', 'bindRenderbuffer', 'bindSampler', 'bindTexture',
  'bindTransformFeedback', 'bindVertexArray', 'blendColor', 'blendEquationSeparate', 'blendEquationSeparatei',
  'blendFunc', 'blendFuncSeparate', 'blendFuncSeparatei', 'blitFramebuffer', 'checkFramebufferStatus', 'clear',
  'clearBufferfi', 'clearBufferfv', 'clearBufferiv', 'clearBufferuiv', 'clearColor', 'clearStencil', 'clipControl',
  'colorMask', 'colorMaski', 'compressedTexImage2D', 'compressedTexImage3D', 'compressedTexSubImage2D',
  'compressedTexSubImage3D', 'cullFace', 'depthFunc', 'depthMask', 'detachShader', 'disable',
  'disableVertexAttribArray', 'disablei', 'drawArrays', 'drawArraysInstanced', 'enable', 'enableVertexAttribArray',
  'enablei', 'finish', 'flush', 'framebufferRenderbuffer', 'framebufferTexture2D', 'framebufferTextureLayer',
  'frontFace', 'generateMipmap', 'getFragDataLocation', 'getProgramiv', 'getRenderbufferParameteriv',
  'getSamplerParameterfv', 'getTexParameterfv', 'getTexParameteriv', 'hint', 'lineWidth', 'pauseTransformFeedback',
  'polygonOffset', 'renderbufferStorage', 'renderbufferStorageMultisample', 'sampleCoverage',
  'samplerParameterf', 'samplerParameteri', 'scissor', 'stencilFuncSeparate', 'stencilMaskSeparate',
  'stencilOpSeparate', 'texImage2D', 'texImage3D', 'texParameterf', 'texParameteri', 'texStorage2D', 'texStorage3D',
  'texSubImage2D', 'texSubImage3D', 'uniform1f', 'uniform1fv', 'uniform1i', 'uniform1iv', 'uniform1ui', 'uniform1uiv',
  'uniform2f', 'uniform2fv', 'uniform2i', 'uniform2iv', 'uniform2ui', 'uniform2uiv', 'uniform3f', 'uniform3fv',
  'uniform3i', 'uniform3iv', 'uniform3ui', 'uniform3uiv', 'uniform4f', 'uniform4fv', 'uniform4i', 'uniform4iv',
  'uniform4ui', 'uniform4uiv', 'uniformBlockBinding', 'uniformMatrix2fv', 'uniformMatrix2x3fv', 'uniformMatrix2x4fv',
  'uniformMatrix3fv', 'uniformMatrix3x2fv', 'uniformMatrix3x4fv', 'uniformMatrix4fv', 'uniformMatrix4x2fv',
  'uniformMatrix4x3fv', 'useProgram', 'validateProgram', 'vertexAttrib4f', 'vertexAttribDivisor', 'vertexAttribI4i',
  'vertexAttribI4ui', 'viewport',
] as const;
