// Several contexts on a driver that, like NVIDIA's, is stricter about them than Mesa.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { error, near, same } from '../support/assertions.js';
import { open } from '../support/clients.js';
import { clear, pixels, program } from '../support/drawing.js';
import { serverWith } from './stand-in.js';

const { url } = await serverWith({ after }, 'nvidia');

const [RED, GREEN, BLUE] = [0, 1, 2].map((i) => [0, 0, 0, 255].with(i, 255));
const next = (source, event) => new Promise((resolve) => source.on(event, resolve));
const corner = async (drawable) => (await drawable.capture({ format: 'raw' })).data.subarray(0, 4);

test('contexts take turns inside begin and end', async (t) => {
  const connection = await open(t, url);
  const contexts = [connection.gl, await connection.createContext()];
  connection.makeCurrent(contexts[1], connection.createDrawable({ width: 4, height: 4 }));
  for (const gl of contexts) gl.begin(gl.TRIANGLES);
  for (const [x, y] of [
    [-1, -1],
    [3, -1],
    [-1, 3],
  ]) {
    for (const [i, gl] of contexts.entries()) {
      gl.color4ubv([RED, GREEN][i]);
      gl.vertex2f(x, y);
    }
    await connection.finish();
  }
  for (const gl of contexts) gl.end();
  for (const [i, gl] of contexts.entries()) {
    same(await pixels(gl), [RED, GREEN][i]);
    await error(gl);
  }
});

for (const profile of ['compatibility', 'es']) {
  test(`${profile}: a context of OpenGL ES draws, swaps and presents in every configuration`, async (t) => {
    const connection = await open(t, url, { profile });
    const gl = await connection.createContext({ profile: 'es' });
    for (const config of connection.configs) {
      const drawable = connection.createDrawable({ width: 4, height: 4, config, frames: { format: 'raw' } });
      connection.makeCurrent(gl, drawable);
      clear(gl, 0, 1, 0, 1);
      same(await pixels(gl), GREEN);
      const frame = next(drawable, 'frame');
      drawable.swap();
      same((await frame).data.subarray(0, 4), GREEN);
      drawable.resize(2, 2);
      clear(gl, 0, 0, 1, 1);
      drawable.swap();
      same(await corner(drawable), BLUE);
      drawable.destroy();
    }
    await error(gl);
  });
}

test('OpenGL and OpenGL ES draw on one drawable in turn, and a frame that was presented before still comes', async (t) => {
  const connection = await open(t, url, { frames: { format: 'raw' } });
  const contexts = [connection.gl, await connection.createContext({ profile: 'es' }), connection.gl];
  connection.makeCurrent(contexts[1], connection.drawable);
  const frame = next(connection, 'frame');
  for (const [i, gl] of contexts.entries()) {
    gl.enable(gl.SCISSOR_TEST);
    gl.scissor(i, 0, 1, 1);
    clear(gl, i === 0, i === 1, i === 2, 1);
    if (i === 0) void connection.present();
  }
  for (const gl of contexts) {
    same(await pixels(gl, 0, 0, 3), [...RED, ...GREEN, ...BLUE]);
    await error(gl);
  }
  const { data, width } = await frame;
  same(data.subarray(-4 * width).subarray(0, 8), [...RED, 0, 0, 0, 0]);
});

test('a drawable keeps each sample of its colours, depth and stencil on its way to OpenGL ES and back', async (t) => {
  const connection = await open(t, url);
  const { gl } = connection;
  const es = await connection.createContext({ profile: 'es' });
  const size = 16;

  /** Triangles whose edges cover some samples of a pixel, and which meet the depth and stencil of the earlier ones. */
  function drawTriangle(turn) {
    gl.viewport(0, 0, size, size);
    for (const cap of [gl.DEPTH_TEST, gl.STENCIL_TEST]) gl.enable(cap);
    gl.stencilFunc(gl.NOTEQUAL, 0xa5 + 37 * turn, 3);
    gl.stencilOp(gl.KEEP, gl.KEEP, gl.REPLACE);
    gl.begin(gl.TRIANGLES);
    for (const i of [0, 1, 2]) {
      gl.color4f(i / 2, turn / 3, 1 - i / 3, 0.7);
      gl.vertex3f(1.3 * Math.cos(2 * i + turn), 1.3 * Math.sin(2 * i + turn), 0.9 * Math.sin(i + 2 * turn));
    }
    gl.end();
  }

  async function draw(config, visitsES) {
    const drawable = connection.createDrawable({ width: size, height: size, config });
    connection.makeCurrent(gl, drawable);
    gl.clear(gl.DEPTH_BUFFER_BIT);
    for (const turn of [0, 1, 2, 3]) {
      drawTriangle(turn);
      if (turn === 1) drawable.swap();
      if (!visitsES) continue;
      connection.makeCurrent(es, drawable);
      es.clear(0);
    }
    const [depth, stencil] = [new Uint32Array(size * size), new Uint32Array(size * size)];
    if (config.depthBits) await gl.readPixels(0, 0, size, size, gl.DEPTH_COMPONENT, gl.UNSIGNED_INT, depth);
    if (config.stencilBits) await gl.readPixels(0, 0, size, size, gl.STENCIL_INDEX, gl.UNSIGNED_INT, stencil);
    const back = await pixels(gl, 0, 0, size, size);
    const front = (await drawable.capture({ format: 'raw' })).data;
    drawable.destroy();
    return { back, front, stencil, depth: depth.map((value) => value >>> 8) };
  }

  for (const config of connection.configs.filter(({ accumBits, doubleBuffer }) => !accumBits && doubleBuffer)) {
    const [unmoved, moved] = [await draw(config, false), await draw(config, true)];
    assert.ok(new Set(unmoved.back).size > 20);
    for (const part of ['back', 'front', 'stencil']) same(moved[part], unmoved[part]);
    // llvmpipe samples a depth of 24 bits up to one step too high, and there are eight moves.
    near(moved.depth, unmoved.depth, 8);
  }
  await error(gl);
});

test('a picture can be written to a multisampled drawable of OpenGL ES', async (t) => {
  const connection = await open(t, url, { profile: 'es' });
  const config = connection.configs.find(({ samples, doubleBuffer }) => samples > 0 && !doubleBuffer);
  const drawable = connection.createDrawable({ width: 1, height: 1, config });
  connection.makeCurrent(connection.gl, drawable);
  clear(connection.gl, 1, 0, 0, 1);
  drawable.writePixels(Uint8Array.from(GREEN));
  same(await pixels(connection.gl), GREEN);
});

test('a program is not valid until it has been validated', async (t) => {
  const { gl } = await open(t, url, { checkAnswers: true });
  const name = await program(gl, 'void main() { gl_Position = gl_Vertex; }', 'void main() { gl_FragColor = vec4(1); }');
  same(await gl.getProgramiv(name, gl.VALIDATE_STATUS), [gl.FALSE]);
  gl.validateProgram(name);
  same(await gl.getProgramiv(name, gl.VALIDATE_STATUS), [gl.TRUE]);
});

test('sharing objects between OpenGL and OpenGL ES is refused, with the cause', async (t) => {
  const connection = await open(t, url);
  const refusal = next(connection, 'error');
  await connection.createContext({ profile: 'es', share: connection.gl });
  assert.match((await refusal).message, /shares no objects between OpenGL and OpenGL ES/);
});
