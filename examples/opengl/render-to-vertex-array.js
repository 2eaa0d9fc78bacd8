// A fragment program computes the vertices of a ring. They go from pixels to a vertex array without leaving the server.
import { finish, gl, SIZE } from './stage.js';

const VERTICES = 100;

// Pixel n is vertex n. Even ones lie on the inner circle, and odd ones on the outer.
const RING = `!!ARBfp1.0
  TEMP angle, radius, direction;
  MAD angle.x, fragment.position.x, ${(2 * Math.PI) / (VERTICES - 2)}, ${-Math.PI};
  MUL radius.x, fragment.position.x, 0.5;
  FRC radius.x, radius.x;
  MAD radius.x, radius.x, 0.3, 0.2;
  COS direction.x, angle.x;
  SIN direction.y, angle.x;
  MAD result.color.xy, direction, radius.x, 0.5;
  MOV result.color.zw, {0, 0, 0, 1};
END`;

// A vertex is four floats of four bytes each.
const [vertexBuffer] = gl.genBuffers(1);
gl.bindBuffer(gl.PIXEL_PACK_BUFFER, vertexBuffer);
gl.bufferData(gl.PIXEL_PACK_BUFFER, VERTICES * 4 * 4, null, gl.DYNAMIC_COPY);

const [program] = gl.genProgramsARB(1);
gl.bindProgramARB(gl.FRAGMENT_PROGRAM_ARB, program);
gl.programStringARB(gl.FRAGMENT_PROGRAM_ARB, gl.PROGRAM_FORMAT_ASCII_ARB, RING);
gl.enable(gl.FRAGMENT_PROGRAM_ARB);
gl.drawBuffer(gl.BACK);
gl.recti(0, 0, VERTICES, 1);
gl.disable(gl.FRAGMENT_PROGRAM_ARB);

gl.readBuffer(gl.BACK);
gl.readPixels(0, 0, VERTICES, 1, gl.RGBA, gl.FLOAT, 0);

// The same buffer, bound elsewhere, is a vertex array.
gl.bindBuffer(gl.ARRAY_BUFFER, vertexBuffer);
gl.enableClientState(gl.VERTEX_ARRAY);
gl.vertexPointer(4, gl.FLOAT, 0, 0);
gl.clear(gl.COLOR_BUFFER_BIT);
gl.scalef(SIZE, SIZE, 1);
gl.color3ub(255, 160, 0);
gl.drawArrays(gl.TRIANGLE_STRIP, 0, VERTICES);

await finish();
