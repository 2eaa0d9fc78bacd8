// Sends a whole chain of mipmaps as one buffer. Each level is then only an offset into it.
import { drawTexturedSquare, finish, gl } from './stage.js';

// Each level has a colour of its own, so that the picture shows which one GL chose.
const levels = [];
let bytes = 0;
for (let level = 0, size = 128; size >= 1; level++, size /= 2) {
  levels.push({ level, size, offset: bytes, color: [255 - 32 * level, 200 * (level % 2), 32 * level, 255] });
  bytes += size * size * 4;
}

gl.bindBuffer(gl.PIXEL_UNPACK_BUFFER, gl.genBuffers(1)[0]);
gl.bufferData(gl.PIXEL_UNPACK_BUFFER, bytes, null, gl.STATIC_DRAW);
const chain = await gl.mapBuffer(gl.PIXEL_UNPACK_BUFFER, gl.WRITE_ONLY);
for (const { size, offset, color } of levels) {
  for (let texel = 0; texel < size * size; texel++) chain.set(color, offset + 4 * texel);
}
gl.unmapBuffer(gl.PIXEL_UNPACK_BUFFER);

gl.bindTexture(gl.TEXTURE_2D, gl.genTextures(1)[0]);
for (const { level, size, offset } of levels) {
  gl.texImage2D(gl.TEXTURE_2D, level, gl.RGBA8, size, size, 0, gl.RGBA, gl.UNSIGNED_BYTE, offset);
}
gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST_MIPMAP_NEAREST);
gl.enable(gl.TEXTURE_2D);

for (const { size } of levels) drawTexturedSquare(size, size, size);

await finish();
