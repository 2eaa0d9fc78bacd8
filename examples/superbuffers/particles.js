// A fountain of 1,024 particles. They are born, moved and drawn on the server, and no vertex ever crosses the wire.
//
// A particle is one texel: its position, then its velocity. Each step reads one memory object and draws the other.
import { finish, gl, SIZE } from './stage.js';

const SIDE = 32;
const STEPS = 48;

const BIRTH = `void main() {
  vec2 place = floor(gl_FragCoord.xy) / ${SIDE - 1}.0;
  float angle = 0.6 * (place.x - 0.5), speed = 0.03 + 0.04 * place.y;
  gl_FragColor = vec4(0.0, -0.9, speed * sin(angle), speed * cos(angle));
}`;

const STEP = `uniform sampler2D particles;
void main() {
  vec4 particle = texture2D(particles, gl_FragCoord.xy / ${SIDE}.0);
  particle.w -= 0.0015;
  particle.xy += particle.zw;
  if (particle.y < -0.9) particle.yw = vec2(-0.9 - 0.6 * (particle.y + 0.9), -0.6 * particle.w);
  gl_FragColor = particle;
}`;

function fragmentProgram(source) {
  const [program, shader] = [gl.createProgram(), gl.createShader(gl.FRAGMENT_SHADER)];
  gl.shaderSource(shader, source);
  gl.compileShader(shader);
  gl.attachShader(program, shader);
  gl.linkProgram(program);
  return program;
}

const fb = gl.createFramebufferARB();
const properties = [gl.TEXTURE_2D, gl.TRUE, gl.COLOR_BUFFER_ARB, gl.TRUE, gl.VERTEX_ARRAY, gl.TRUE];
const proxy = gl.allocMem2DARB(gl.RGBA32F_ARB, SIDE, SIDE, [...properties, gl.PROXY_ARB, gl.TRUE]);
const states = [gl.AUX0, gl.AUX1].map((buffer) => {
  const [mem, [texture]] = [gl.cloneMemARB(proxy), gl.genTextures(1)];
  gl.attachFramebufferMemARB(fb, buffer, mem);
  gl.attachTextureMemARB(texture, gl.IMAGES_ARB, mem);
  gl.bindTexture(gl.TEXTURE_2D, texture);
  for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER])
    gl.texParameteri(gl.TEXTURE_2D, filter, gl.NEAREST);
  return { buffer, mem, texture };
});

function compute(program, from, to) {
  gl.bindFramebufferARB(gl.DRAW_FRAMEBUFFER_ARB, fb);
  gl.drawBuffer(to.buffer);
  gl.viewport(0, 0, SIDE, SIDE);
  gl.bindTexture(gl.TEXTURE_2D, from.texture);
  gl.useProgram(program);
  gl.rectf(-1, -1, 1, 1);
}

function show({ mem }) {
  gl.bindFramebufferARB(gl.DRAW_FRAMEBUFFER_ARB, 0);
  gl.viewport(0, 0, SIZE, SIZE);
  gl.useProgram(0);
  gl.attachVertexArrayMemARB(0, gl.VERTEX_ARRAY_ARB, 2, mem, 0);
  gl.drawArrays(gl.POINTS, 0, SIDE * SIDE);
}

const [birth, step] = [BIRTH, STEP].map(fragmentProgram);
gl.enableClientState(gl.VERTEX_ARRAY);
gl.clearColor(0, 0, 0, 1);
gl.clear(gl.COLOR_BUFFER_BIT);
compute(birth, states[1], states[0]);
for (let n = 1; n <= STEPS; n++) {
  compute(step, states[1 - (n % 2)], states[n % 2]);
  // The window is never cleared, so the earlier steps leave blue trails.
  if (n < STEPS) gl.color3ub(0, n, 3 * n);
  else gl.color3ub(255, 255, 255);
  show(states[n % 2]);
}

await finish();
