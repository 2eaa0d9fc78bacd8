// The proposal's render-to-vertex-array example: a fragment program computes the 10,000 points of a rose curve.
import { finish, gl, SIZE } from './stage.js';

const POINTS = 10000;
// prettier-ignore
const properties = [
  gl.MATCH_SIZE_ARB, gl.MIN_ELEMENTS_ARB,
  gl.VERTEX_ARRAY, gl.TRUE,
  gl.COLOR_BUFFER_ARB, gl.TRUE,
];

// A driver whose images cannot be so wide gives several rows.
const mem = gl.allocMem2DARB(gl.RGBA32F_ARB, POINTS, 1, properties);
const [width, height] = await Promise.all([
  gl.getMemPropertyARB(mem, gl.MEMORY_WIDTH_ARB),
  gl.getMemPropertyARB(mem, gl.MEMORY_HEIGHT_ARB),
]);
const fb = gl.createFramebufferARB();

// Pixel (x, y) is vertex y * width + x.
const ROSE = `!!ARBfp1.0
  TEMP pixel, angle, radius, direction;
  FLR pixel, fragment.position;
  MAD angle.x, pixel.y, ${width}, pixel.x;
  MUL angle.xy, angle.x, {${(2 * Math.PI) / POINTS}, ${(8 * Math.PI) / POINTS}};
  COS radius.x, angle.y;
  MUL radius.x, radius.x, 0.9;
  COS direction.x, angle.x;
  SIN direction.y, angle.x;
  MUL result.color.xy, direction, radius.x;
  MOV result.color.zw, {0, 0, 0, 1};
END`;

gl.attachFramebufferMemARB(fb, gl.BACK, mem);
gl.bindFramebufferARB(gl.DRAW_FRAMEBUFFER_ARB, fb);
gl.drawBuffer(gl.BACK);
gl.viewport(0, 0, width, height);
gl.bindProgramARB(gl.FRAGMENT_PROGRAM_ARB, gl.genProgramsARB(1)[0]);
gl.programStringARB(gl.FRAGMENT_PROGRAM_ARB, gl.PROGRAM_FORMAT_ASCII_ARB, ROSE);
gl.enable(gl.FRAGMENT_PROGRAM_ARB);
gl.rectf(-1, -1, 1, 1);
gl.disable(gl.FRAGMENT_PROGRAM_ARB);

gl.bindFramebufferARB(gl.DRAW_FRAMEBUFFER_ARB, 0);
gl.attachVertexArrayMemARB(0, gl.VERTEX_ARRAY_ARB, 3, mem, 0);
gl.enableClientState(gl.VERTEX_ARRAY);
gl.viewport(0, 0, SIZE, SIZE);
gl.clearColor(0, 0, 0, 1);
gl.clear(gl.COLOR_BUFFER_BIT);
gl.color3ub(255, 160, 0);
gl.drawArrays(gl.POINTS, 0, POINTS);

await finish();
