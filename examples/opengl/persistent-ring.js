// Streams frames through a buffer that stays mapped. It has three sections, each guarded by a fence of its own.
//
// There is no flush and no unmap: an upload from a section first sends the bytes that have changed in it.
import { decodeFrame, drawTexturedSquare, finish, gl, placeOf, TILE } from './stage.js';

const SECTION_BYTES = TILE * TILE * 4;
const FLAGS = gl.MAP_WRITE_BIT | gl.MAP_PERSISTENT_BIT | gl.MAP_COHERENT_BIT;
const ONE_MILLISECOND = 1e6;

const sections = [0, 1, 2].map((index) => ({ offset: index * SECTION_BYTES, fence: 0 }));
const [buffer] = gl.createBuffers(1);
gl.namedBufferStorage(buffer, sections.length * SECTION_BYTES, null, FLAGS);
const ring = await gl.mapNamedBufferRange(buffer, 0, sections.length * SECTION_BYTES, FLAGS);

const [texture] = gl.createTextures(gl.TEXTURE_2D, 1);
gl.textureStorage2D(texture, 1, gl.RGBA8, TILE, TILE);
gl.bindTextureUnit(0, texture);
gl.enable(gl.TEXTURE_2D);

async function waitFor(fence) {
  let status;
  do status = await gl.clientWaitSync(fence, gl.SYNC_FLUSH_COMMANDS_BIT, ONE_MILLISECOND);
  while (status === gl.TIMEOUT_EXPIRED);
  gl.deleteSync(fence);
}

for (let frame = 0; frame < 16; frame++) {
  const section = sections[frame % sections.length];
  if (section.fence) await waitFor(section.fence);
  decodeFrame(frame, ring.subarray(section.offset, section.offset + SECTION_BYTES));

  gl.bindBuffer(gl.PIXEL_UNPACK_BUFFER, buffer);
  gl.textureSubImage2D(texture, 0, 0, 0, TILE, TILE, gl.RGBA, gl.UNSIGNED_BYTE, section.offset);
  gl.bindBuffer(gl.PIXEL_UNPACK_BUFFER, 0);
  drawTexturedSquare(...placeOf(frame), TILE);
  section.fence = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
}

gl.unmapNamedBuffer(buffer);
gl.deleteBuffers([buffer]);
await finish();
