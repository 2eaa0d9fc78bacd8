// What the fuzzer has found. Each of these once crashed or hung a renderer, or had it read memory that was not its own.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { test } from 'node:test';
import { GL } from 'glwire/protocol';
import { error, same } from '../support/assertions.js';
import { buffer, clear, filled, linkStages, pixels, program, texture } from '../support/drawing.js';
import { serveTests } from '../support/server.js';
import { command, openWire } from '../support/wire.js';

const { server, withContext } = await serveTests();
const MAX_INT = 2 ** 31 - 1;
const PASS_THROUGH = '#version 330 compatibility\nvoid main() { gl_Position = gl_Vertex; }';
const BLOCK_SHADER = `#version 330 compatibility
  layout(std140) uniform Block { vec4 tint; };
  void main() { gl_Position = gl_Vertex; gl_FrontColor = tint + vec4(0, 0, 0, 1); }`;

withContext('a negative count of program parameters copies none', async (gl) => {
  for (const call of ['programEnvParameters4fvEXT', 'programLocalParameters4fvEXT']) {
    for (const [index, count] of [
      [1, -1],
      [2 ** 32 - 1, 2],
    ]) {
      gl[call](gl.VERTEX_PROGRAM_ARB, index, count, new Float32Array(8));
      assert.equal(await gl.getError(), gl.INVALID_VALUE);
    }
  }
});

withContext('no colours are copied from a framebuffer that has none to read', async (gl) => {
  async function copies() {
    gl.copyTexImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, 0, 0, 4, 4, 0);
    assert.equal(await gl.getError(), gl.INVALID_OPERATION);
    gl.copyTexImage1D(gl.TEXTURE_1D, 0, gl.DEPTH_COMPONENT, 0, 0, 4, 0);
    assert.equal(await gl.getError(), gl.NO_ERROR);
  }
  gl.readBuffer(gl.NONE);
  await copies();
  gl.bindFramebuffer(gl.FRAMEBUFFER, 1);
  gl.bindRenderbuffer(gl.RENDERBUFFER, 1);
  gl.renderbufferStorage(gl.RENDERBUFFER, gl.DEPTH_COMPONENT16, 4, 4);
  gl.framebufferRenderbuffer(gl.FRAMEBUFFER, gl.DEPTH_ATTACHMENT, gl.RENDERBUFFER, 1);
  await copies();
});

withContext(
  'OpenGL ES reads no colours from a framebuffer that has none to read',
  async (gl) => {
    const read = () => gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
    gl.readBuffer(gl.NONE);
    assert.deepEqual([await read(), await gl.getError()], [null, gl.INVALID_OPERATION]);
    gl.readBuffer(gl.BACK);
    assert.deepEqual([await read(), await gl.getError()], [new Uint8Array(4), gl.NO_ERROR]);
  },
  { profile: 'es' },
);

withContext('invalidating checks the texture and the region, also where a level has no image', async (gl) => {
  gl.invalidateTexImage(0, 0);
  assert.equal(await gl.getError(), gl.INVALID_VALUE);
  gl.bindTexture(gl.TEXTURE_2D_MULTISAMPLE_ARRAY, 1);
  gl.invalidateTexImage(1, 0);
  assert.equal(await gl.getError(), gl.NO_ERROR);
  for (const call of [() => gl.invalidateTexImage(1, 1), () => gl.invalidateTexSubImage(1, 0, 0, 0, 0, 1, 1, 1)]) {
    call();
    assert.equal(await gl.getError(), gl.INVALID_VALUE);
  }
});

withContext(
  'a range of units whose end overflows is refused',
  async (gl) => {
    for (const bind of ['bindImageTextures', 'bindTextures', 'bindSamplers']) {
      gl[bind](2 ** 32 - 1, 2, [0, 0]);
      await error(gl, gl.INVALID_OPERATION);
    }
  },
  { version: '4.5' },
);

withContext(
  'a selection of subroutines may be empty, and outlasts a change to another pipeline',
  async (gl) => {
    const stage = gl.FRAGMENT_SHADER;
    const make = (body) => gl.createShaderProgramv(stage, [`#version 450\nout vec4 pixel; ${body}`]);
    const plain = make('void main() { pixel = vec4(1); }');
    const shaded = make(`subroutine float Shade(); subroutine uniform Shade shade;
      layout(index = 0) subroutine(Shade) float dark() { return 0.2; }
      layout(index = 1) subroutine(Shade) float light() { return 0.8; }
      void main() { pixel = vec4(shade()); }`);
    gl.useProgram(plain);
    gl.uniformSubroutinesuiv(stage, 0, []);
    await error(gl);
    gl.useProgram(shaded);
    gl.uniformSubroutinesuiv(stage, 0, []);
    await error(gl, gl.INVALID_VALUE);
    for (const index of [0, 1]) {
      gl.uniformSubroutinesuiv(stage, 1, [index]);
      gl.useProgramStages(gl.createProgramPipelines(1)[0], gl.FRAGMENT_SHADER_BIT, plain);
      gl.rectf(-1, -1, 1, 1);
      assert.equal((await pixels(gl))[0], index ? 204 : 51);
    }
    await error(gl);
  },
  { version: '4.5' },
);

withContext(
  'immediate-mode drawing is done before a barrier, or a new size of its framebuffer',
  async (gl) => {
    await linkStages(gl, {
      FRAGMENT:
        '#version 450\nlayout(binding = 0) uniform atomic_uint count; void main() { atomicCounterIncrement(count); }',
    });
    const counter = buffer(gl, gl.ATOMIC_COUNTER_BUFFER, new Uint32Array(1));
    gl.bindBufferBase(gl.ATOMIC_COUNTER_BUFFER, 0, counter);
    const count = async () => (await gl.getNamedBufferSubData(counter, 0, 4, new Uint32Array(1)))[0];
    gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffers(1)[0]);
    for (const pname of [gl.FRAMEBUFFER_DEFAULT_WIDTH, gl.FRAMEBUFFER_DEFAULT_HEIGHT])
      gl.framebufferParameteri(gl.FRAMEBUFFER, pname, 2);
    gl.rectf(-1, -1, 1, 1);
    gl.framebufferParameteri(gl.FRAMEBUFFER, gl.FRAMEBUFFER_DEFAULT_HEIGHT, 4);
    gl.rectf(-1, -1, 1, 1);
    gl.memoryBarrier(gl.BUFFER_UPDATE_BARRIER_BIT);
    assert.equal(await count(), 2 * 2 + 2 * 4);
  },
  { version: '4.5' },
);

withContext(
  'an indirect draw with primitive restart reads no index beyond its buffer',
  async (gl) => {
    buffer(gl, gl.ARRAY_BUFFER, Float32Array.of(-1, -1, 3, -1, -1, 3));
    gl.vertexPointer(2, gl.FLOAT, 0, 0);
    gl.enableClientState(gl.VERTEX_ARRAY);
    gl.enable(gl.PRIMITIVE_RESTART_FIXED_INDEX);
    buffer(gl, gl.ELEMENT_ARRAY_BUFFER, Uint32Array.of(0, 1, 2));
    buffer(gl, gl.DRAW_INDIRECT_BUFFER, Uint32Array.of(3, 1, MAX_INT, 0, 0, 1 << 28, 1, 0, 0, 0));
    gl.drawElementsIndirect(gl.TRIANGLES, gl.UNSIGNED_INT, 0);
    same(await pixels(gl), [0, 0, 0, 0]);
    gl.multiDrawElementsIndirect(gl.TRIANGLES, gl.UNSIGNED_INT, 0, 2, 0);
    same(await pixels(gl), [255, 255, 255, 255]);
    await error(gl);
  },
  { version: '4.5' },
);

withContext(
  'a pipeline with samplers of two targets on unit 0 does not draw',
  async (gl) => {
    const name = gl.createShaderProgramv(gl.FRAGMENT_SHADER, [
      `#version 450\nuniform sampler2D a; uniform samplerCube b; out vec4 pixel;
      void main() { pixel = vec4(0, 1, 0, 0) + texture(a, vec2(0)) + texture(b, vec3(1)); }`,
    ]);
    const [pipeline] = gl.createProgramPipelines(1);
    gl.useProgramStages(pipeline, gl.FRAGMENT_SHADER_BIT, name);
    gl.bindProgramPipeline(pipeline);
    const immediate = () => (gl.begin(gl.POINTS), gl.vertex2f(0, 0), gl.end());
    for (const draw of [() => gl.drawArraysInstanced(gl.TRIANGLES, 0, 3, 1), () => gl.rectf(-1, -1, 1, 1), immediate]) {
      draw();
      await error(gl, gl.INVALID_OPERATION);
    }
    gl.programUniform1i(name, await gl.getUniformLocation(name, 'b'), 1);
    gl.rectf(-1, -1, 1, 1);
    same(await pixels(gl), [0, 255, 0, 255]);
    await error(gl);
  },
  { version: '4.5' },
);

withContext(
  'a pipeline draws although the unread elements of its arrays of samplers are all on unit 0',
  async (gl) => {
    const name = gl.createShaderProgramv(gl.FRAGMENT_SHADER, [
      `#version 450\nuniform sampler2D a[2]; uniform samplerCube b[2][2]; uniform sampler3D c[2][2]; out vec4 pixel;
      void main() { pixel = vec4(0, 1, 0, 0) + texture(a[1], vec2(0)) + texture(b[1][1], vec3(1)) + texture(c[0][1], vec3(1)); }`,
    ]);
    const [pipeline] = gl.createProgramPipelines(1);
    gl.useProgramStages(pipeline, gl.FRAGMENT_SHADER_BIT, name);
    gl.bindProgramPipeline(pipeline);
    for (const [unit, sampler] of ['a[1]', 'b[1][1]', 'c[0][1]'].entries())
      gl.programUniform1i(name, await gl.getUniformLocation(name, sampler), unit + 1);
    gl.rectf(-1, -1, 1, 1);
    same(await pixels(gl), [0, 255, 0, 255]);
    await error(gl);
  },
  { version: '4.5' },
);

withContext(
  'a program in a pipeline can be linked again without its stage',
  async (gl) => {
    const name = gl.createShaderProgramv(gl.FRAGMENT_SHADER, ['#version 450\nvoid main() {}']);
    const [pipeline] = gl.createProgramPipelines(1);
    gl.useProgramStages(pipeline, gl.FRAGMENT_SHADER_BIT, name);
    gl.linkProgram(name);
    assert.deepEqual(await gl.getProgramPipelineiv(pipeline, gl.FRAGMENT_SHADER), [0]);
    await error(gl);
  },
  { version: '4.5' },
);

withContext('coordinates, sizes and indices near the largest integer do not overflow', async (gl) => {
  const rgba = [gl.RGBA, gl.UNSIGNED_BYTE];
  texture(gl);
  for (const [x, y] of [
    [MAX_INT, 0],
    [0, MAX_INT - 3],
    [-MAX_INT, 0],
  ]) {
    same(await gl.readPixels(x, y, 4, 4, ...rgba, filled(64)), filled(64));
    gl.copyTexImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, x, y, 8, 8, 0);
    gl.copyPixels(x, y, 8, 8, gl.COLOR);
    await error(gl);
    gl.texSubImage2D(gl.TEXTURE_2D, 0, x, y, 4, 4, ...rgba, filled(64));
    await error(gl, gl.INVALID_VALUE);
  }
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, 8, MAX_INT - 3, 0, ...rgba, null);
  await error(gl, gl.INVALID_VALUE);
  gl.texImage2D(gl.PROXY_TEXTURE_2D, 0, gl.RGBA8, MAX_INT - 3, 8, 0, ...rgba, null);
  same(await gl.getTexLevelParameteriv(gl.PROXY_TEXTURE_2D, 0, gl.TEXTURE_WIDTH), [0]);
  await error(gl);
  same(await gl.getProgramLocalParameterfvARB(gl.VERTEX_PROGRAM_ARB, 2 ** 32 - 1), []);
  await error(gl, gl.INVALID_VALUE);
});

withContext(
  'a query outlives its name, and cannot be restarted, while it is the condition of rendering',
  async (gl) => {
    const [query] = gl.genQueries(1);
    clear(gl, 0, 0, 0, 0);
    gl.beginQuery(gl.SAMPLES_PASSED, query);
    gl.endQuery(gl.SAMPLES_PASSED);
    gl.beginConditionalRender(query, gl.QUERY_WAIT);
    gl.beginQuery(gl.SAMPLES_PASSED, query);
    await error(gl, gl.INVALID_OPERATION);
    gl.deleteQueries([query]);
    assert.equal(await gl.isQuery(query), false);
    // If the driver had freed the query, these would reuse its memory.
    for (const other of gl.genQueries(8)) {
      gl.queryCounter(other, gl.TIMESTAMP);
    }
    gl.rectf(-1, -1, 1, 1);
    const corner = () => gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, filled(4));
    same(await corner(), [0, 0, 0, 0]);
    gl.endConditionalRender();
    gl.rectf(-1, -1, 1, 1);
    same(await corner(), [255, 255, 255, 255]);
    await error(gl);
  },
);

withContext('a bitmap whose height needs more than 16 bits is drawn whole', async (gl) => {
  // Each row has one bit set, and the 8 rows of the picture lie on both sides of row 65,536.
  const rows = Uint8Array.from({ length: 70_000 }, (_, row) => 0x80 >> (row % 7));
  gl.pixelStorei(gl.UNPACK_ALIGNMENT, 1);
  gl.windowPos2i(0, 0);
  gl.bitmap(8, rows.length, 0, 65_532, 3, 4, rows);
  const expected = Array.from({ length: 64 }, (_, i) => (i % 8 === (65_532 + (i >> 3)) % 7 ? 255 : 0));
  same(
    (await pixels(gl, 0, 0, 8, 8)).filter((_, i) => i % 4 === 0),
    expected,
  );
  same((await gl.getFloatv(gl.CURRENT_RASTER_POSITION)).slice(0, 2), [3, 4]);
  await error(gl);
});

withContext('text that compiles for one stage does not pass for another', async (gl) => {
  const source = `// ${randomUUID()}\nvoid main() { gl_FragColor = gl_FragCoord; }`;
  await program(gl, PASS_THROUGH, source);
  const [name, shader] = [gl.createProgram(), gl.createShader(gl.VERTEX_SHADER)];
  gl.shaderSource(shader, source);
  gl.compileShader(shader);
  gl.attachShader(name, shader);
  gl.linkProgram(name);
  same(await gl.getShaderiv(shader, gl.COMPILE_STATUS), [0]);
  same(await gl.getProgramiv(name, gl.LINK_STATUS), [0]);
  assert.equal(await gl.getShaderSource(shader), source);
  same(await gl.getShaderiv(shader, gl.SHADER_SOURCE_LENGTH), [source.length + 1]);
});

withContext('a uniform block with no memory behind it reads zeros', async (gl) => {
  await program(gl, BLOCK_SHADER, 'void main() { gl_FragColor = gl_Color; }');
  const expectColor = async (...color) => {
    clear(gl, 0, 0, 1, 0);
    gl.rasterPos2f(0, 0);
    gl.rectf(-1, -1, 1, 1);
    same(await pixels(gl), color);
  };
  await expectColor(0, 0, 0, 255);
  const store = buffer(gl, gl.UNIFORM_BUFFER, new Float32Array(128).fill(1));
  gl.bindBufferRange(gl.UNIFORM_BUFFER, 0, store, 2 ** 30, 16);
  await expectColor(0, 0, 0, 255);
  same(await gl.getIntegeri_v(gl.UNIFORM_BUFFER_START, 0), [2 ** 30]);
  gl.bindBufferRange(gl.UNIFORM_BUFFER, 0, store, 256, 16);
  for (const [size, shade] of [
    [16, 0],
    [512, 255],
  ]) {
    gl.bufferData(gl.UNIFORM_BUFFER, size, new Float32Array(128).fill(1), gl.STATIC_DRAW);
    await expectColor(shade, shade, shade, 255);
  }
  gl.deleteBuffers([store]);
  await expectColor(0, 0, 0, 255);
  await error(gl);
});

withContext('a member of a uniform block has no location to query', async (gl) => {
  const name = await program(gl, BLOCK_SHADER, 'void main() { gl_FragColor = gl_Color; }');
  same(await gl.getUniformfv(name, 0), []);
  await error(gl, gl.INVALID_OPERATION);
});

withContext('a vertex outside a primitive, or in one that was refused, leaves nothing behind', async (gl) => {
  for (const stray of [
    () => gl.vertex2f(0, 0),
    () => gl.rectf(0, 0, 1, 1),
    () => (gl.begin(gl.POINTS), gl.vertex2f(0, 0), gl.end()),
  ]) {
    gl.begin(gl.TRIANGLES);
    for (let i = 0; i < 15; i++) gl.vertex3s(i, i & 1, 0);
    gl.texCoord4s(1, 1, 1, 1);
    gl.end();
    gl.bindFramebuffer(gl.FRAMEBUFFER, gl.genFramebuffers(1)[0]);
    stray();
    gl.bindFramebuffer(gl.FRAMEBUFFER, gl.genFramebuffers(1)[0]);
    gl.rasterPos2s(5, 0);
    gl.bindFramebuffer(gl.FRAMEBUFFER, 0);
    clear(gl, 0, 1, 0, 1);
    same(await pixels(gl), [0, 255, 0, 255]);
  }
});

withContext('a texture whose levels a pop has hidden from the driver gets no mipmaps past its storage', async (gl) => {
  const name = texture(gl);
  gl.pushAttrib(gl.TEXTURE_BIT);
  gl.texStorage2D(gl.TEXTURE_2D, 1, gl.RGBA8, 32, 32);
  gl.popAttrib();
  gl.generateMipmap(gl.TEXTURE_2D);
  gl.generateTextureMipmap(name);
  await gl.finish();
  same(await gl.getTexLevelParameteriv(gl.TEXTURE_2D, 1, gl.TEXTURE_WIDTH), [0]);
  gl.enable(gl.TEXTURE_2D);
  gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, 32, 32, gl.RGBA, gl.UNSIGNED_BYTE, filled(4096, 77));
  gl.rectf(-1, -1, 1, 1);
  same(await pixels(gl), [77, 77, 77, 77]);
});

/** The errors of calls that the WebGL client would refuse itself, and so must be sent raw. */
async function rawErrors(api, ...calls) {
  const wire = await openWire(server.url, { api, debug: true });
  const events = await wire.run(...calls.map((call) => command(...call)));
  await wire.close();
  return events.filter(({ kind }) => kind === 'error').map(({ code, command }) => `${command} ${code}`);
}

test('WebGL keeps buffers of indices apart from all others', async () => {
  const errors = await rawErrors(
    'webgl2',
    ['bindBuffer', GL.ELEMENT_ARRAY_BUFFER, 1],
    ['bufferData', GL.ELEMENT_ARRAY_BUFFER, 64, null, GL.STATIC_DRAW],
    ['bindBuffer', GL.ARRAY_BUFFER, 2],
    ['bufferData', GL.ARRAY_BUFFER, 64, null, GL.STATIC_DRAW],
    ['bindBuffer', GL.PIXEL_PACK_BUFFER, 1],
    ['copyBufferSubData', GL.ARRAY_BUFFER, GL.ELEMENT_ARRAY_BUFFER, 0, 0, 64],
  );
  assert.deepEqual(errors, ['bindBuffer INVALID_OPERATION', 'copyBufferSubData INVALID_OPERATION']);
});

test('WebGL does not resume transform feedback with no program in use', async () => {
  const shader = (type, name, source) => [
    ['createShader', type, name],
    ['shaderSource', name, `#version 300 es\n${source}`],
    ['compileShader', name],
    ['attachShader', 1, name],
  ];
  const errors = await rawErrors(
    'webgl2',
    ['createProgram', 1],
    ...shader(GL.VERTEX_SHADER, 2, 'out float value; void main() { value = 1.0; }'),
    ...shader(GL.FRAGMENT_SHADER, 3, 'void main() {}'),
    ['transformFeedbackVaryings', 1, ['value'], GL.INTERLEAVED_ATTRIBS],
    ['linkProgram', 1],
    ['useProgram', 1],
    ['bindBufferBase', GL.TRANSFORM_FEEDBACK_BUFFER, 0, 1],
    ['bufferData', GL.TRANSFORM_FEEDBACK_BUFFER, 64, null, GL.STREAM_READ],
    ['beginTransformFeedback', GL.POINTS],
    ['pauseTransformFeedback'],
    ['useProgram', 0],
    ['resumeTransformFeedback'],
    ['useProgram', 1],
    ['resumeTransformFeedback'],
  );
  assert.deepEqual(errors, ['resumeTransformFeedback INVALID_OPERATION']);
});

withContext('a context with an incomplete framebuffer can be left inside begin', async (gl, connection) => {
  const other = await connection.createContext();
  for (const [target, flag, red] of [
    [gl.DRAW_FRAMEBUFFER, gl.INVALID_FRAMEBUFFER_OPERATION, 0],
    [gl.READ_FRAMEBUFFER, gl.NO_ERROR, 255],
  ]) {
    gl.bindFramebuffer(target, 1);
    gl.begin(gl.TRIANGLES);
    gl.vertex2f(-1, -1);
    other.flush();
    gl.vertex2f(3, -1);
    gl.vertex2f(-1, 3);
    gl.end();
    await error(gl, flag);
    assert.notEqual(await gl.checkFramebufferStatus(target), gl.FRAMEBUFFER_COMPLETE);
    gl.bindFramebuffer(target, 0);
    assert.equal((await pixels(gl))[0], red);
  }
});
