// The programs of OpenGL 4 and OpenGL ES 3, and how what their shaders write reaches the client.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { connect } from 'glwire/client';
import { error } from '../support/assertions.js';
import { openBare } from '../support/bare-driver.js';
import { open, serverFor } from '../support/clients.js';
import { buffer, linkStages, pixels } from '../support/drawing.js';
import * as programs from '../support/opengl-programs/compute.js';
import { SIZE } from '../support/opengl-programs/scene.js';
import { renderersOf } from '../support/processes.js';
import { serveTests } from '../support/server.js';
import { differences, transcribe } from './transcript.js';

const { server, withContext } = await serveTests({ warmRenderers: 1 });
const CORE = { version: '4.5', profile: 'core' };

/** A driver spends a name on the shader of `createShaderProgramv`. */
function withDriverNames(gl) {
  const createShaderProgramv = (...args) => (gl.createShader(gl.VERTEX_SHADER), gl.createShaderProgramv(...args));
  return new Proxy({ createShaderProgramv }, { get: (own, name) => own[name] ?? gl[name]?.bind?.(gl) ?? gl[name] });
}

for (const [profile, version] of [
  ['core', '4.5'],
  ['es', '3.2'],
]) {
  test(`${profile}: each program gets what the driver gives it`, async () => {
    for (const [title, program] of Object.entries(programs)) {
      const connection = await connect(server.url, { width: SIZE, height: SIZE, profile, version });
      let wrong;
      const run = (gl) =>
        transcribe(gl, (watched) => {
          wrong = [];
          return program(watched, (name, ...args) => (wrong.push(name), watched[name](...args)), profile === 'es');
        });
      const wire = await run(withDriverNames(connection.gl)).finally(() => connection.close());
      assert.deepEqual(differences(wire, await run(openBare(SIZE, SIZE, profile))), [], title);
      assert.deepEqual(
        wire.filter((call) => call.error).map(({ name }) => name),
        wrong,
        title,
      );
    }
  });
}

/** Adds 1 to each word of storage buffer 0 and of image 0, and counts the invocations. */
const INCREMENT = `#version 450
  layout(local_size_x = 4) in;
  layout(std430, binding = 0) buffer Words { uint words[]; };
  layout(binding = 0) uniform atomic_uint runs;
  layout(r32ui, binding = 0) uniform uimageBuffer image;
  void main() {
    words[gl_GlobalInvocationID.x]++;
    imageAtomicAdd(image, int(gl_GlobalInvocationID.x), 1u);
    atomicCounterIncrement(runs);
  }`;

const wordsOf = (bytes, count = 4, at = 0) => [...new Uint32Array(bytes.buffer, bytes.byteOffset + at, count)];

function fence(gl) {
  gl.memoryBarrier(gl.ALL_BARRIER_BITS);
  return gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
}
const awaitFence = (gl, sync = fence(gl)) => gl.clientWaitSync(sync, gl.SYNC_FLUSH_COMMANDS_BIT, gl.TIMEOUT_IGNORED);

function bindAsImage(gl, name) {
  const [texture] = gl.createTextures(gl.TEXTURE_BUFFER, 1);
  gl.textureBuffer(texture, gl.R32UI, name);
  gl.bindImageTexture(0, texture, 0, false, 0, gl.READ_WRITE, gl.R32UI);
}

async function mapPersistently(gl, size, access) {
  const [name] = gl.createBuffers(1);
  const flags = access | gl.MAP_PERSISTENT_BIT | gl.MAP_COHERENT_BIT;
  gl.namedBufferStorage(name, size, null, flags);
  return [name, await gl.mapNamedBufferRange(name, 0, size, flags)];
}

async function read(gl, name, at = 0) {
  const values = wordsOf(await gl.mapNamedBufferRange(name, at, 16, gl.MAP_READ_BIT));
  gl.unmapNamedBuffer(name);
  return values;
}

withContext(
  'after a fence, what shaders wrote is mapped with no round trip, and is never stale before one',
  async (gl, connection) => {
    await linkStages(gl, { COMPUTE: INCREMENT });
    const names = [0, 1, 2].map(() => buffer(gl, gl.ARRAY_BUFFER, Uint32Array.of(10, 20, 30, 40), gl.DYNAMIC_READ));
    gl.bindBufferBase(gl.SHADER_STORAGE_BUFFER, 0, names[0]);
    bindAsImage(gl, names[1]);
    gl.bindBufferBase(gl.ATOMIC_COUNTER_BUFFER, 0, names[2]);
    for (let step = 1; step <= 6; step++) {
      const isFenced = step % 3 !== 0;
      // This fence is signalled while the dispatch's writes are still unknown to the client.
      const earlier = fence(gl);
      gl.dispatchCompute(1, 1, 1);
      await awaitFence(gl, isFenced ? fence(gl) : earlier);
      gl.memoryBarrier(gl.BUFFER_UPDATE_BARRIER_BIT);
      const { roundTrips } = connection.stats;
      const counted = [10, 20, 30, 40].map((value) => value + step);
      for (const name of names)
        assert.deepEqual(await read(gl, name), name === names[2] ? [10 + 4 * step, 20, 30, 40] : counted);
      assert.equal(connection.stats.roundTrips - roundTrips, isFenced ? 0 : 3);
    }

    // One section of a ring is read while a later dispatch writes another.
    const ring = buffer(gl, gl.ARRAY_BUFFER, new Uint32Array(256), gl.STREAM_READ);
    gl.bindBufferRange(gl.SHADER_STORAGE_BUFFER, 0, ring, 0, 16);
    gl.dispatchCompute(1, 1, 1);
    const first = fence(gl);
    gl.bindBufferRange(gl.SHADER_STORAGE_BUFFER, 0, ring, 256, 16);
    gl.dispatchCompute(1, 1, 1);
    await awaitFence(gl, first);
    const { roundTrips } = connection.stats;
    assert.deepEqual(await read(gl, ring), [1, 1, 1, 1]);
    assert.equal(connection.stats.roundTrips, roundTrips);
    assert.deepEqual(await read(gl, ring, 256), [1, 1, 1, 1]);
    await error(gl);
  },
  CORE,
);

withContext(
  'persistent mappings and shaders see the writes of each other, and only changes are pushed',
  async (gl, connection) => {
    await linkStages(gl, { COMPUTE: INCREMENT });
    const [storage, words] = await mapPersistently(gl, 1 << 20, gl.MAP_READ_BIT | gl.MAP_WRITE_BIT);
    const [counter, runs] = await mapPersistently(gl, 16, gl.MAP_WRITE_BIT);
    const [image, texels] = await mapPersistently(gl, 16, gl.MAP_READ_BIT);
    gl.bindBufferBase(gl.SHADER_STORAGE_BUFFER, 0, storage);
    gl.bindBufferBase(gl.ATOMIC_COUNTER_BUFFER, 0, counter);
    bindAsImage(gl, image);
    await awaitFence(gl);
    const { roundTrips, bytesReceived } = connection.stats;
    for (let step = 1; step <= 3; step++) {
      words[4] = 50;
      // The program writes the value that it wrote last time, which the shader has changed since.
      runs.fill(0);
      gl.dispatchCompute(1, 1, 1);
      await awaitFence(gl);
      assert.deepEqual(
        [wordsOf(words), wordsOf(texels)],
        [
          [step, 51, step, step],
          [step, step, step, step],
        ],
      );
    }
    assert.equal(connection.stats.roundTrips, roundTrips);
    assert.ok(connection.stats.bytesReceived - bytesReceived < 3 * 1024);
    assert.deepEqual(wordsOf(await gl.getNamedBufferSubData(counter, 0, 16, new Uint8Array(16))), [4, 0, 0, 0]);
    gl.dispatchCompute(1, 1, 1);
    await gl.finish();
    assert.deepEqual(wordsOf(texels), [4, 4, 4, 4]);
    await error(gl);
  },
  CORE,
);

withContext(
  'a persistent mapping has what a shader wrote after any call that has waited for the GPU',
  async (gl, connection) => {
    await linkStages(gl, { COMPUTE: INCREMENT });
    const [counter, runs] = await mapPersistently(gl, 16, gl.MAP_READ_BIT | gl.MAP_WRITE_BIT);
    gl.bindBufferBase(gl.ATOMIC_COUNTER_BUFFER, 0, counter);
    const other = buffer(gl, gl.ARRAY_BUFFER, new Uint32Array(4), gl.DYNAMIC_READ);
    gl.bindBufferBase(gl.SHADER_STORAGE_BUFFER, 0, other);
    const [query] = gl.genQueries(1);
    const waits = {
      getBufferSubData: () => gl.getNamedBufferSubData(counter, 0, 4, new Uint8Array(4)),
      mapping: () => read(gl, other),
      readPixels: () => pixels(gl),
      result: () => (gl.queryCounter(query, gl.TIMESTAMP), gl.getQueryObjectuiv(query, gl.QUERY_RESULT)),
      async polling() {
        const { roundTrips } = connection.stats;
        gl.queryCounter(query, gl.TIMESTAMP);
        while (!(await gl.getQueryObjectuiv(query, gl.QUERY_RESULT_AVAILABLE))[0]);
        assert.equal(connection.stats.roundTrips, roundTrips);
      },
    };
    for (const [name, wait] of Object.entries(waits)) {
      for (let step = 0; step < 3; step++) {
        runs.fill(0);
        gl.dispatchCompute(1, 1, 1);
        gl.memoryBarrier(gl.ALL_BARRIER_BITS);
        await wait();
        assert.deepEqual(wordsOf(runs), [4, 0, 0, 0], name);
      }
    }
    await error(gl);
  },
  CORE,
);

withContext(
  'the part of a large buffer that a program keeps reading is delivered, and the rest is not',
  async (gl, connection) => {
    await linkStages(gl, { COMPUTE: INCREMENT });
    const size = 1 << 19;
    const name = buffer(gl, gl.ARRAY_BUFFER, new Uint8Array(size), gl.DYNAMIC_DRAW);
    gl.bindBufferBase(gl.SHADER_STORAGE_BUFFER, 0, name);
    const { bytesReceived } = connection.stats;
    const trips = [];
    for (let step = 1; step <= 5; step++) {
      gl.dispatchCompute(size / 16, 1, 1);
      await awaitFence(gl);
      const { roundTrips } = connection.stats;
      assert.deepEqual(await read(gl, name, 4096), [step, step, step, step]);
      trips.push(connection.stats.roundTrips - roundTrips);
    }
    assert.deepEqual(trips, [1, 1, 0, 0, 0]);
    assert.ok(connection.stats.bytesReceived - bytesReceived < 4096);
    for (const at of [0, 4104, size - 16]) assert.deepEqual(await read(gl, name, at), [5, 5, 5, 5]);
    await error(gl);
  },
  CORE,
);

withContext(
  'a mapping for writing starts from what a shader wrote',
  async (gl) => {
    await linkStages(gl, { COMPUTE: INCREMENT });
    const name = buffer(gl, gl.ARRAY_BUFFER, new Uint32Array(4).fill(1), gl.DYNAMIC_DRAW);
    for (let step = 0; step < 3; step++) {
      (await gl.mapNamedBuffer(name, gl.WRITE_ONLY))[0] = 1;
      gl.unmapNamedBuffer(name);
      gl.bindBufferBase(gl.SHADER_STORAGE_BUFFER, 0, name);
      gl.dispatchCompute(1, 1, 1);
      gl.memoryBarrier(gl.BUFFER_UPDATE_BARRIER_BIT);
    }
    assert.deepEqual(await read(gl, name), [2, 4, 4, 4]);
  },
  CORE,
);

const POINTS = {
  VERTEX:
    '#version 450\nlayout(location = 0) in float shade; out float v; void main() { v = shade; gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 9; }',
  FRAGMENT: '#version 450\nin float v; out vec4 pixel; void main() { pixel = vec4(v); }',
};

for (const route of ['a storage buffer', 'an image']) {
  withContext(
    `a draw is checked against the indices that a shader wrote to ${route}`,
    async (gl) => {
      const step = await linkStages(gl, { COMPUTE: INCREMENT });
      const points = await linkStages(gl, POINTS);
      gl.bindVertexArray(gl.genVertexArrays(1)[0]);
      buffer(gl, gl.ARRAY_BUFFER, Float32Array.of(0.2, 1));
      gl.vertexAttribPointer(0, 1, gl.FLOAT, false, 0, 0);
      gl.enableVertexAttribArray(0);
      const indices = buffer(gl, gl.ELEMENT_ARRAY_BUFFER, new Uint32Array(4));
      gl.enable(gl.PROGRAM_POINT_SIZE);
      for (const [shade, flag] of [
        [51, gl.NO_ERROR],
        [255, gl.NO_ERROR],
        [255, gl.INVALID_OPERATION],
      ]) {
        gl.useProgram(points);
        for (let i = 0; i < 2; i++) {
          gl.drawElements(gl.POINTS, 1, gl.UNSIGNED_INT, 0);
          await error(gl, flag);
        }
        assert.equal((await pixels(gl, 32, 32))[0], shade);
        if (route === 'an image') bindAsImage(gl, indices);
        else gl.bindBufferBase(gl.SHADER_STORAGE_BUFFER, 0, indices);
        gl.useProgram(step);
        gl.dispatchCompute(1, 1, 1);
        gl.memoryBarrier(gl.ELEMENT_ARRAY_BARRIER_BIT);
      }
    },
    CORE,
  );
}

withContext(
  'a shader reads zeros beyond a storage buffer, and writes nothing there',
  async (gl) => {
    await linkStages(gl, {
      COMPUTE: `#version 450
      layout(local_size_x = 64) in;
      layout(std430, binding = 0) buffer Short { uint words[]; }; layout(std430, binding = 1) buffer Out { uint seen; };
      void main() { uint i = 4u + gl_GlobalInvocationID.x; atomicOr(seen, words[i]); words[i] = 7u; }`,
    });
    const [short, seen] = [1024, 4].map((size) => buffer(gl, gl.ARRAY_BUFFER, new Uint32Array(size)));
    gl.bindBufferRange(gl.SHADER_STORAGE_BUFFER, 0, short, 0, 4096);
    gl.bindBufferBase(gl.SHADER_STORAGE_BUFFER, 1, seen);
    gl.namedBufferData(short, 16, new Uint32Array(4).fill(9), gl.STATIC_DRAW);
    for (let i = 0; i < 2; i++) gl.dispatchCompute(1024, 1, 1);
    gl.bindBufferRange(gl.SHADER_STORAGE_BUFFER, 0, short, 1 << 20, 4096);
    gl.dispatchCompute(1024, 1, 1);
    gl.memoryBarrier(gl.ALL_BARRIER_BITS);
    assert.deepEqual(
      [await read(gl, seen), await read(gl, short)],
      [
        [0, 0, 0, 0],
        [9, 9, 9, 9],
      ],
    );
    await error(gl);
  },
  CORE,
);

withContext(
  'a steady frame of pipelines and dispatches never waits, with getError after each call',
  async (gl, connection) => {
    const make = (stage, source) => gl.createShaderProgramv(gl[`${stage}_SHADER`], [source]);
    const step = make('COMPUTE', INCREMENT);
    const vertex = make(
      'VERTEX',
      '#version 450\nout gl_PerVertex { vec4 gl_Position; }; uniform dmat2 turn; void main() { gl_Position = vec4(turn); }',
    );
    const fragments = [1, 2].map((gain) =>
      make(
        'FRAGMENT',
        `#version 450\nsubroutine float Gain(); subroutine uniform Gain gain; subroutine(Gain) float plain() { return ${gain}.0; }
      uniform sampler2D a; uniform sampler3D b; out vec4 pixel; void main() { pixel = gain() * texture(a, vec2(0)) + texture(b, vec3(0)); }`,
      ),
    );
    const [pipeline] = gl.createProgramPipelines(1);
    const [words, counts] = [0, 1].map(() => buffer(gl, gl.DISPATCH_INDIRECT_BUFFER, new Uint32Array(128).fill(1)));
    const [image] = gl.createTextures(gl.TEXTURE_2D, 1);
    gl.textureStorage2D(image, 1, gl.R32UI, 4, 4);
    gl.bindVertexArray(gl.genVertexArrays(1)[0]);
    const call = async (name, ...args) => {
      const result = await gl[name](...args);
      assert.equal(await gl.getError(), gl.NO_ERROR, name);
      return result;
    };
    let roundTrips;
    for (let frame = 0; frame < 5; frame++) {
      if (frame === 3) ({ roundTrips } = connection.stats);
      await call('useProgram', step);
      await call(
        'shaderStorageBlockBinding',
        step,
        await call('getProgramResourceIndex', step, gl.SHADER_STORAGE_BLOCK, 'Words'),
        0,
      );
      await call('uniform1i', await call('getProgramResourceLocation', step, gl.UNIFORM, 'image'), 1);
      await call('bindBufferRange', gl.SHADER_STORAGE_BUFFER, 0, words, 256 * (frame % 2), 64);
      await call('bindBuffersBase', gl.ATOMIC_COUNTER_BUFFER, 0, 1, [words]);
      await call('bindImageTexture', 2, image, 0, false, 0, gl.READ_WRITE, gl.R32UI);
      await call('bindImageTextures', 3, 1, [image]);
      await call('bindBuffer', gl.DISPATCH_INDIRECT_BUFFER, counts);
      await call('dispatchCompute', frame + 1, 1, 1);
      await call('dispatchComputeIndirect', 4 * frame);
      await call('memoryBarrier', gl.SHADER_STORAGE_BARRIER_BIT);
      assert.deepEqual(await call('getProgramiv', step, gl.COMPUTE_WORK_GROUP_SIZE), [4, 1, 1]);
      assert.deepEqual(await call('getIntegerv', gl.SHADER_STORAGE_BUFFER_BINDING), [words]);
      assert.deepEqual(await call('getIntegeri_v', gl.ATOMIC_COUNTER_BUFFER_BINDING, 0), [words]);
      assert.deepEqual(await call('getIntegeri_v', gl.IMAGE_BINDING_NAME, 2), [image]);
      assert.deepEqual(await call('getIntegeri_v', gl.IMAGE_BINDING_ACCESS, 2), [gl.READ_WRITE]);
      await call('useProgram', 0);
      await call('bindProgramPipeline', pipeline);
      await call('useProgramStages', pipeline, gl.VERTEX_SHADER_BIT, vertex);
      await call('programUniformMatrix2dv', vertex, await call('getUniformLocation', vertex, 'turn'), 1, false, [
        frame,
        0,
        0,
        1,
      ]);
      for (const fragment of fragments) {
        await call('useProgramStages', pipeline, gl.FRAGMENT_SHADER_BIT, fragment);
        await call('activeShaderProgram', pipeline, fragment);
        await call('uniform1i', await call('getUniformLocation', fragment, 'b'), 1);
        await call('uniformSubroutinesuiv', gl.FRAGMENT_SHADER, 1, [
          await call('getSubroutineIndex', fragment, gl.FRAGMENT_SHADER, 'plain'),
        ]);
        await call('drawArrays', gl.POINTS, 0, 1);
        assert.deepEqual(await call('getProgramPipelineiv', pipeline, gl.FRAGMENT_SHADER), [fragment]);
      }
      assert.deepEqual(await call('getIntegerv', gl.PROGRAM_PIPELINE_BINDING), [pipeline]);
    }
    assert.equal(connection.stats.roundTrips, roundTrips);
  },
  CORE,
);

/** The round trips of three calls of `frame`, after some that teach the client. */
async function steadyTrips(connection, frame) {
  for (let step = 1; step <= 3; step++) await frame(step);
  const { roundTrips } = connection.stats;
  for (let step = 4; step <= 6; step++) await frame(step);
  return connection.stats.roundTrips - roundTrips;
}

withContext(
  'a storage buffer of any usage is delivered while the program keeps reading it',
  async (gl, connection) => {
    await linkStages(gl, { COMPUTE: INCREMENT });
    const name = buffer(gl, gl.ARRAY_BUFFER, new Uint32Array(1024).fill(10), gl.DYNAMIC_COPY);
    gl.bindBufferBase(gl.SHADER_STORAGE_BUFFER, 0, name);
    let expected = 10;
    const step = () => (expected++, gl.dispatchCompute(256, 1, 1), awaitFence(gl));
    const frame = async () => {
      await step();
      assert.deepEqual(await read(gl, name, 4080), Array(4).fill(expected));
    };
    assert.equal(await steadyTrips(connection, frame), 0);
    for (let i = 0; i < 10; i++) await step();
    const { bytesReceived } = connection.stats;
    await step();
    assert.ok(connection.stats.bytesReceived - bytesReceived < 1024);
    for (let i = 0; i < 8; i++) await frame();
    assert.equal(await steadyTrips(connection, frame), 0);
    await error(gl);
  },
  CORE,
);

withContext(
  'a draw whose shaders write no memory does not make a fenced storage buffer stale',
  async (gl, connection) => {
    const [step, points] = [await linkStages(gl, { COMPUTE: INCREMENT }), await linkStages(gl, POINTS)];
    const name = buffer(gl, gl.ARRAY_BUFFER, new Uint32Array(4), gl.DYNAMIC_READ);
    gl.bindBufferBase(gl.SHADER_STORAGE_BUFFER, 0, name);
    gl.bindVertexArray(gl.genVertexArrays(1)[0]);
    const frame = async (count) => {
      gl.useProgram(step);
      gl.dispatchCompute(1, 1, 1);
      const sync = fence(gl);
      gl.useProgram(points);
      gl.drawArrays(gl.POINTS, 0, 1);
      await awaitFence(gl, sync);
      assert.deepEqual(await read(gl, name), Array(4).fill(count));
    };
    assert.equal(await steadyTrips(connection, frame), 0);
    // The link fails, so this leaves the compute shader in use.
    gl.useProgram(step);
    gl.useProgram(gl.createShaderProgramv(gl.FRAGMENT_SHADER, ['wrong']));
    gl.dispatchCompute(1, 1, 1);
    assert.deepEqual(await read(gl, name), [7, 7, 7, 7]);
  },
  CORE,
);

withContext(
  'a small persistent mapping of a storage buffer gets only its own bytes',
  async (gl, connection) => {
    await linkStages(gl, { COMPUTE: INCREMENT });
    const [name] = gl.createBuffers(1);
    const flags = gl.MAP_WRITE_BIT | gl.MAP_PERSISTENT_BIT | gl.MAP_COHERENT_BIT;
    gl.namedBufferStorage(name, 1 << 18, null, flags);
    const words = await gl.mapNamedBufferRange(name, 4096, 64, flags);
    gl.bindBufferBase(gl.SHADER_STORAGE_BUFFER, 0, name);
    const { bytesReceived } = connection.stats;
    gl.dispatchCompute(1 << 14, 1, 1);
    await awaitFence(gl);
    assert.deepEqual(wordsOf(words), [1, 1, 1, 1]);
    assert.ok(connection.stats.bytesReceived - bytesReceived < 8192);
  },
  CORE,
);

withContext(
  'getError does not wait after a clear of a buffer, or a read of a texture into one',
  async (gl, connection) => {
    const [texture] = gl.createTextures(gl.TEXTURE_2D, 1);
    gl.textureStorage2D(texture, 1, gl.RGBA8, 2, 2);
    gl.bindTexture(gl.TEXTURE_2D, texture);
    const name = buffer(gl, gl.PIXEL_PACK_BUFFER, new Uint32Array(4), gl.STREAM_READ);
    const format = [gl.RGBA, gl.UNSIGNED_BYTE];
    const clear = (offset) =>
      gl.clearNamedBufferSubData(name, gl.R32UI, offset, 4, gl.RED_INTEGER, gl.UNSIGNED_INT, null);
    const frame = () => {
      clear(4);
      gl.getTexImage(gl.TEXTURE_2D, 0, ...format, 0);
      gl.getTextureSubImage(texture, 0, 0, 0, 0, 2, 1, 1, ...format, 16, 8);
      gl.readnPixels(0, 0, 2, 2, ...format, 16, 0);
      return error(gl);
    };
    assert.equal(await steadyTrips(connection, frame), 0);
    clear(2);
    await error(gl, gl.INVALID_VALUE);
    gl.pixelStorei(gl.PACK_SKIP_ROWS, 1);
    gl.getTexImage(gl.TEXTURE_2D, 0, ...format, 0);
    await error(gl, gl.INVALID_OPERATION);
  },
  CORE,
);

withContext(
  'getError does not wait after a read of a moving part of a texture, and reports one that leaves the texture or the buffer',
  async (gl, connection) => {
    const [texture] = gl.createTextures(gl.TEXTURE_2D, 1);
    gl.textureStorage2D(texture, 1, gl.RGBA8, 16, 16);
    buffer(gl, gl.PIXEL_PACK_BUFFER, new Uint32Array(16), gl.STREAM_READ);
    const pick = (x, offset) =>
      gl.getTextureSubImage(texture, 0, x, 0, 0, 1, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, 4, offset);
    let x = 0;
    assert.equal(await steadyTrips(connection, () => (pick(x, 4 * x++), error(gl))), 0);
    pick(16, 0);
    await error(gl, gl.INVALID_VALUE);
    pick(0, 64);
    await error(gl, gl.INVALID_OPERATION);
  },
  CORE,
);

withContext(
  'MAX_ELEMENT_INDEX is an index that can be drawn',
  async (gl) => {
    await linkStages(gl, POINTS);
    gl.bindVertexArray(gl.genVertexArrays(1)[0]);
    const [largest] = await gl.getInteger64v(gl.MAX_ELEMENT_INDEX);
    assert.equal(largest, Math.min(2 ** 31 - 2, (await openBare(1, 1, 'core').getIntegerv(gl.MAX_ELEMENT_INDEX))[0]));
    buffer(gl, gl.ELEMENT_ARRAY_BUFFER, Uint32Array.of(largest));
    gl.drawElements(gl.POINTS, 1, gl.UNSIGNED_INT, 0);
    await error(gl);
  },
  CORE,
);

test('without a version, the errors of a compute shader and a storage buffer say to ask for one', async (t) => {
  const connection = await open(t, server.url, { debug: true });
  const messages = [];
  connection.on('error', ({ message }) => messages.push(message));
  connection.gl.createShader(connection.gl.COMPUTE_SHADER);
  connection.gl.bindBuffer(connection.gl.SHADER_STORAGE_BUFFER, 1);
  await connection.finish();
  assert.deepEqual(
    messages.map((message) => message.endsWith('ask for a later `version`')),
    [true, true],
  );
});

withContext(
  'an image has only the part of its range that its buffer has now',
  async (gl) => {
    await linkStages(gl, {
      COMPUTE: `#version 450
      layout(local_size_x = 1) in;
      layout(r32ui, binding = 0) uniform uimageBuffer image; layout(std430, binding = 0) buffer Out { uvec2 seen; };
      void main() { seen = uvec2(imageSize(image), imageLoad(image, 1).x); }`,
    });
    const [seen, texels] = [4, 1 << 16].map((size) => buffer(gl, gl.ARRAY_BUFFER, new Uint32Array(size)));
    const [texture] = gl.createTextures(gl.TEXTURE_BUFFER, 1);
    gl.textureBufferRange(texture, gl.R32UI, texels, 1024, 4096);
    gl.bindImageTexture(0, texture, 0, false, 0, gl.READ_ONLY, gl.R32UI);
    gl.bindBufferBase(gl.SHADER_STORAGE_BUFFER, 0, seen);
    const pnames = [gl.TEXTURE_BUFFER_DATA_STORE_BINDING, gl.TEXTURE_BUFFER_OFFSET, gl.TEXTURE_BUFFER_SIZE];
    for (const [words, expected] of [
      [4, [0, 0]],
      [260, [4, 9]],
      [4096, [1024, 9]],
    ]) {
      gl.namedBufferData(texels, 4 * words, new Uint32Array(words).fill(9), gl.STATIC_DRAW);
      gl.dispatchCompute(1, 1, 1);
      assert.deepEqual((await read(gl, seen)).slice(0, 2), expected);
      const range = await Promise.all(pnames.map((pname) => gl.getTextureLevelParameteriv(texture, 0, pname)));
      assert.deepEqual(range.flat(), [texels, 1024, 4096]);
    }
    await error(gl);
  },
  CORE,
);

test("a buffer's old storage is freed, whatever textures have sampled it", async (t) => {
  const before = renderersOf();
  const { gl } = await open(t, (await serverFor(t, { warmRenderers: 0 })).url, CORE);
  const [pid] = renderersOf().filter((each) => !before.includes(each));
  const residentMiB = () => /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] / 1024;
  await linkStages(gl, {
    COMPUTE: `#version 450
    layout(local_size_x = 1) in; uniform usamplerBuffer texels; layout(std430, binding = 0) buffer Out { uint seen; };
    void main() { seen = texelFetch(texels, 0).x; }`,
  });
  const [seen, texels] = [4, 4].map((size) => buffer(gl, gl.ARRAY_BUFFER, new Uint32Array(size)));
  gl.bindBufferBase(gl.SHADER_STORAGE_BUFFER, 0, seen);
  const sizes = [];
  for (const texture of gl.createTextures(gl.TEXTURE_BUFFER, 16)) {
    gl.namedBufferData(texels, 16 << 20, null, gl.STATIC_DRAW);
    gl.textureBuffer(texture, gl.R32UI, texels);
    gl.bindTextureUnit(0, texture);
    gl.dispatchCompute(1, 1, 1);
    await gl.finish();
    sizes.push(residentMiB());
  }
  assert.ok(sizes.at(-1) - sizes[0] < 100, `${sizes}`);
  await error(gl);
});

withContext(
  'a write to a storage buffer or a buffer texture does not reach earlier draws',
  async (gl) => {
    const name = buffer(gl, gl.ARRAY_BUFFER, new Float32Array(1));
    gl.bindBufferBase(gl.SHADER_STORAGE_BUFFER, 0, name);
    gl.texBuffer(gl.TEXTURE_BUFFER, gl.R32F, name);
    for (const red of ['stored', 'texelFetch(texels, 0).x']) {
      await linkStages(gl, {
        FRAGMENT: `#version 450\nlayout(binding = 0) buffer Block { float stored; }; uniform samplerBuffer texels;
        out vec4 pixel; void main() { pixel = vec4(${red}); }`,
      });
      for (const [x, value] of [-1, 0].entries()) {
        gl.namedBufferSubData(name, 0, 4, Float32Array.of(x ? 1 : 0.2));
        gl.rectf(value, -1, value + 1, 1);
      }
      assert.deepEqual([(await pixels(gl, 0, 0))[0], (await pixels(gl, 40, 0))[0]], [51, 255], red);
    }
  },
  { version: '4.5' },
);

withContext(
  'a program links after a transform feedback object is deleted',
  async (gl) => {
    gl.deleteTransformFeedbacks(gl.createTransformFeedbacks(1));
    await linkStages(gl, POINTS);
    await error(gl);
  },
  CORE,
);

withContext(
  'no program binary is given or taken',
  async (gl) => {
    const name = await linkStages(gl, POINTS, (each) =>
      gl.programParameteri(each, gl.PROGRAM_BINARY_RETRIEVABLE_HINT, 1),
    );
    assert.deepEqual(await gl.getIntegerv(gl.NUM_PROGRAM_BINARY_FORMATS), [0]);
    assert.deepEqual(await gl.getProgramiv(name, gl.PROGRAM_BINARY_LENGTH), [0]);
    gl.getProgramBinary(name, 1 << 16, null, null, new Uint8Array(1 << 16));
    await error(gl, gl.INVALID_OPERATION);
    // PROGRAM_BINARY_FORMAT_MESA.
    gl.programBinary(name, 0x875f, new Uint8Array(64), 64);
    await error(gl, gl.INVALID_ENUM);
    gl.programBinary(999, 0x875f, new Uint8Array(64), 64);
    await error(gl, gl.INVALID_VALUE);
  },
  CORE,
);

withContext('a context without a version has none of this', async (gl) => {
  assert.equal(gl.createShader(gl.COMPUTE_SHADER), 0);
  await error(gl, gl.INVALID_ENUM);
  for (const call of [
    () => gl.bindBuffer(gl.SHADER_STORAGE_BUFFER, 1),
    () => gl.bindBufferBase(gl.ATOMIC_COUNTER_BUFFER, 0, 1),
    () => gl.getIntegerv(gl.SHADER_STORAGE_BUFFER_BINDING),
    () => gl.getIntegerv(gl.PROGRAM_PIPELINE_BINDING),
    () => gl.texStorage3D(gl.TEXTURE_CUBE_MAP_ARRAY, 1, gl.RGBA8, 1, 1, 6),
    () => gl.getTexImage(gl.TEXTURE_CUBE_MAP_ARRAY, 0, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(24)),
  ]) {
    await call();
    await error(gl, gl.INVALID_ENUM);
  }
  gl.memoryBarrier(gl.SHADER_STORAGE_BARRIER_BIT);
  await error(gl, gl.INVALID_VALUE);
});
