// The proposal's render-to-texture example: two squares and a depth test go into a texture, which is drawn at each size.
import { finish, gl, SIZE } from './stage.js';

const colorProperties = [gl.MIPMAP_ARB, gl.TRUE, gl.TEXTURE_2D, gl.TRUE, gl.COLOR_BUFFER_ARB, gl.TRUE];
const depthProperties = [gl.DEPTH_BUFFER_ARB, gl.TRUE];

const colorMem = gl.allocMem2DARB(gl.RGBA8, 256, 256, colorProperties);
const depthMem = gl.allocMem2DARB(gl.DEPTH_COMPONENT24, 256, 256, depthProperties);
const levelMem = gl.getSubMemARB(colorMem, gl.MIPMAP_ARB, 0);
const fb = gl.createFramebufferARB();
const [tex] = gl.genTextures(1);

gl.attachFramebufferMemARB(fb, gl.BACK, levelMem);
gl.attachFramebufferMemARB(fb, gl.DEPTH_BUFFER_ARB, depthMem);
gl.attachTextureMemARB(tex, gl.IMAGES_ARB, colorMem);

gl.bindFramebufferARB(gl.DRAW_FRAMEBUFFER_ARB, fb);
gl.drawBuffer(gl.BACK);
gl.clearColor(0, 0, 1, 1);
gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
gl.enable(gl.DEPTH_TEST);
gl.color3f(1, 0, 0);
gl.rectf(-0.75, -0.75, 0.25, 0.25);
// Drawn later, but further away.
gl.translatef(0, 0, 0.5);
gl.color3f(0, 1, 0);
gl.rectf(-0.25, -0.25, 0.75, 0.75);
gl.disable(gl.DEPTH_TEST);

gl.bindFramebufferARB(gl.DRAW_FRAMEBUFFER_ARB, 0);
gl.memGenerateMipmapARB(colorMem, 0);
gl.bindTexture(gl.TEXTURE_2D, tex);
gl.enable(gl.TEXTURE_2D);
gl.clearColor(0, 0, 0, 1);
gl.clear(gl.COLOR_BUFFER_BIT);
gl.color3f(1, 1, 1);
for (let size = SIZE / 2; size >= 1; size /= 2) {
  gl.viewport(size, size, size, size);
  gl.begin(gl.TRIANGLE_STRIP);
  for (let corner = 0; corner < 4; corner++) {
    const [s, t] = [corner & 1, corner >> 1];
    gl.texCoord2f(s, t);
    gl.vertex2f(2 * s - 1, 2 * t - 1);
  }
  gl.end();
}

await finish();
