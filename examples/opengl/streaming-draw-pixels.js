// Streams frames straight to the framebuffer. A map that invalidates needs none of the old bytes, so it does not wait.
import { connection, decodeFrame, finish, gl, placeOf, TILE } from './stage.js';

const BYTES = TILE * TILE * 4;
const ACCESS = gl.MAP_WRITE_BIT | gl.MAP_INVALIDATE_BUFFER_BIT;

gl.bindBuffer(gl.PIXEL_UNPACK_BUFFER, gl.genBuffers(1)[0]);
gl.bufferData(gl.PIXEL_UNPACK_BUFFER, BYTES, null, gl.STREAM_DRAW);

for (let frame = 0; frame < 16; frame++) {
  decodeFrame(frame, await gl.mapBufferRange(gl.PIXEL_UNPACK_BUFFER, 0, BYTES, ACCESS));
  gl.unmapBuffer(gl.PIXEL_UNPACK_BUFFER);

  gl.windowPos2i(...placeOf(frame));
  gl.drawPixels(TILE, TILE, gl.RGBA, gl.UNSIGNED_BYTE, 0);
  await connection.flush();
}

await finish();
