// Streams frames into a texture through an unpack buffer. Orphaning it each time lets the map return without waiting.
import { connection, decodeFrame, drawTexturedSquare, finish, gl, placeOf, TILE } from './stage.js';

// With no unpack buffer bound yet, null means "no image".
gl.bindTexture(gl.TEXTURE_2D, gl.genTextures(1)[0]);
gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, TILE, TILE, 0, gl.RGBA, gl.UNSIGNED_BYTE, null);
gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
gl.enable(gl.TEXTURE_2D);
gl.bindBuffer(gl.PIXEL_UNPACK_BUFFER, gl.genBuffers(1)[0]);

for (let frame = 0; frame < 16; frame++) {
  gl.bufferData(gl.PIXEL_UNPACK_BUFFER, TILE * TILE * 4, null, gl.STREAM_DRAW);
  decodeFrame(frame, await gl.mapBuffer(gl.PIXEL_UNPACK_BUFFER, gl.WRITE_ONLY));
  gl.unmapBuffer(gl.PIXEL_UNPACK_BUFFER);

  gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, TILE, TILE, gl.RGBA, gl.UNSIGNED_BYTE, 0);
  drawTexturedSquare(...placeOf(frame), TILE);
  await connection.flush();
}

await finish();
