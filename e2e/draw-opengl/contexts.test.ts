// Many contexts and share groups on one connection.
import assert from 'node:assert/strict';
import { error, same } from '../support/assertions.js';
import { buffer, clear, contents, integer, pixels, program, ramp, texels, texture } from '../support/drawing.js';
import { serveTests } from '../support/server.js';

const { withContext } = await serveTests({ maxMemoryMiB: 64 });

const [RED, GREEN, NOTHING] = [
  [255, 0, 0, 255],
  [0, 255, 0, 255],
  [0, 0, 0, 0],
];

/** A new context on a new drawable of 16×16. */
async function another(connection, options?) {
  const gl = await connection.createContext(options);
  connection.makeCurrent(gl, connection.createDrawable({ width: 16, height: 16 }));
  return gl;
}

function corners(gl, ...indices) {
  for (const i of indices) gl.vertex2f(i === 0 || i === 3 ? -1 : 1, i < 2 ? -1 : 1);
}

withContext(
  'each context has its own state, error flag and drawable, and making one asks nothing',
  async (a, connection) => {
    const b = await another(connection);
    assert.equal(connection.stats.roundTrips, 0);
    a.clearColor(1, 0, 0, 1);
    b.clearColor(0, 1, 0, 1);
    a.clear(a.COLOR_BUFFER_BIT);
    b.clear(b.COLOR_BUFFER_BIT);
    b.lineWidth(-1);
    same(await pixels(a), RED);
    same(await pixels(b), GREEN);
    same(await b.getIntegerv(b.VIEWPORT), [0, 0, 16, 16]);
    await error(a);
    await error(b, b.INVALID_VALUE);
  },
);

withContext('only a change of context costs a command', async (a, connection) => {
  const b = await another(connection);
  const before = connection.stats.commands;
  for (const gl of [b, b, a, a, a, b]) gl.lineWidth(2);
  assert.equal(connection.stats.commands - before, 6 + 2);
});

withContext(
  'a share group has buffers, textures, lists and syncs in common, but no bindings or containers',
  async (a, connection) => {
    const [shared, apart] = [await another(connection, { share: a }), await another(connection)];
    const [data, image] = [buffer(a, a.ARRAY_BUFFER, ramp(4)), texture(a)];
    const [[framebuffer], [vertexArray]] = [a.genFramebuffers(1), a.genVertexArrays(1)];
    a.bindFramebuffer(a.READ_FRAMEBUFFER, framebuffer);
    a.bindVertexArray(vertexArray);
    a.newList(1, a.COMPILE);
    a.enable(a.HISTOGRAM);
    clear(a, 0, 1, 0, 1);
    a.endList();
    const sync = a.fenceSync(a.SYNC_GPU_COMMANDS_COMPLETE, 0);
    const known = (gl) =>
      Promise.all([
        gl.isBuffer(data),
        gl.isTexture(image),
        gl.isList(1),
        gl.isSync(sync),
        gl.isFramebuffer(framebuffer),
        gl.isVertexArray(vertexArray),
      ]);
    same(await known(a), [true, true, true, true, true, true]);
    same(await known(shared), [true, true, true, true, false, false]);
    same(await known(apart), [false, false, false, false, false, false]);

    assert.equal(await integer(shared, a.ARRAY_BUFFER_BINDING), 0);
    shared.bindBuffer(a.ARRAY_BUFFER, data);
    same(await contents(shared, a.ARRAY_BUFFER, 4), ramp(4));
    shared.callList(1);
    same(await pixels(shared), GREEN);
    a.bindFramebuffer(a.READ_FRAMEBUFFER, 0);
    same(await pixels(a), NOTHING);
    same([await shared.isEnabled(a.HISTOGRAM), await a.isEnabled(a.HISTOGRAM)], [true, false]);
  },
);

withContext('contexts of any share group and profile draw on one drawable in turn', async (a, connection) => {
  const others = [];
  for (const profile of ['compatibility', 'core', 'es']) others.push(await connection.createContext({ profile }));
  for (const [i, gl] of others.entries()) {
    connection.makeCurrent(gl, connection.drawable);
    gl.enable(gl.SCISSOR_TEST);
    gl.scissor(i, 0, 1, 1);
    clear(gl, i === 0, i === 1, i === 2, 1);
  }
  for (const gl of [a, ...others]) {
    same(await pixels(gl, 0, 0, 3), [...RED, ...GREEN, 0, 0, 255, 255]);
    await error(gl);
  }
});

withContext('a context without a drawable has no default framebuffer, and draws to objects', async (_, connection) => {
  const gl = await connection.createContext();
  assert.equal(await gl.checkFramebufferStatus(gl.FRAMEBUFFER), gl.FRAMEBUFFER_UNDEFINED);
  same(await gl.getIntegerv(gl.VIEWPORT), [0, 0, 0, 0]);
  clear(gl, 1, 0, 0, 1);
  await error(gl, gl.INVALID_FRAMEBUFFER_OPERATION);
  gl.bindRenderbuffer(gl.RENDERBUFFER, 1);
  gl.renderbufferStorage(gl.RENDERBUFFER, gl.RGBA8, 1, 1);
  gl.bindFramebuffer(gl.FRAMEBUFFER, 1);
  gl.framebufferRenderbuffer(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.RENDERBUFFER, 1);
  clear(gl, 1, 0, 0, 1);
  connection.makeCurrent(gl, connection.drawable);
  same(await pixels(gl), RED);
  same(await gl.getIntegerv(gl.SCISSOR_BOX), [0, 0, 64, 64]);
  gl.deleteFramebuffers([1]);
  same(await pixels(gl), NOTHING);
  await error(gl);
});

withContext('contexts take turns inside begin and end, and while they compile lists', async (a, connection) => {
  const b = await another(connection, { share: a });
  for (const compiles of [false, true]) {
    for (const [i, gl] of [a, b].entries()) {
      clear(gl, 0, 0, 0, 0);
      if (compiles) gl.newList(i + 1, gl.COMPILE_AND_EXECUTE);
      gl.color3f(1 - i, i, 0);
      gl.begin(gl.QUADS);
    }
    for (let corner = 0; corner < 4; corner++) for (const gl of [a, b]) corners(gl, corner);
    a.end();
    if (compiles) a.endList();
    same(await pixels(a), RED);
    await connection.finish();
    b.end();
    if (compiles) b.endList();
    same(await pixels(b), GREEN);
    for (const gl of [a, b]) await error(gl);
  }
  a.callList(2);
  same(await pixels(a), GREEN);
});

withContext(
  'fences, pushed bytes and mapped writes go to their own share group, although the names are the same',
  async (a, connection) => {
    const contexts = [a, await another(connection)];
    const syncs = contexts.map((gl, i) => {
      clear(gl, 1 - i, i, 0, 1);
      gl.bindBuffer(gl.PIXEL_PACK_BUFFER, 1);
      gl.bufferData(gl.PIXEL_PACK_BUFFER, 4, null, gl.STREAM_READ);
      gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, 0);
      return gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
    });
    assert.equal(syncs[0], syncs[1]);
    for (const [i, gl] of contexts.entries()) {
      await gl.clientWaitSync(syncs[i], 0, -1);
      same(await gl.mapBuffer(gl.PIXEL_PACK_BUFFER, gl.READ_ONLY), [RED, GREEN][i]);
    }
    assert.equal(connection.stats.roundTrips, 0);

    const access = a.MAP_WRITE_BIT | a.MAP_PERSISTENT_BIT | a.MAP_COHERENT_BIT;
    for (const [i, gl] of contexts.entries()) {
      gl.bindBuffer(gl.PIXEL_UNPACK_BUFFER, 2);
      gl.bufferStorage(gl.PIXEL_UNPACK_BUFFER, 4, null, access);
      gl.bindBuffer(gl.PIXEL_PACK_BUFFER, 0);
      (await gl.mapBufferRange(gl.PIXEL_UNPACK_BUFFER, 0, 4, access)).set([GREEN, RED][i]);
    }
    for (const gl of contexts) {
      texture(gl);
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 1, 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, 0);
    }
    for (const [i, gl] of contexts.entries()) same(await texels(gl, 1), [GREEN, RED][i]);
  },
);

withContext(
  'a share group outlives its first context, even one destroyed inside begin and a list',
  async (a, connection) => {
    const b = await another(connection, { share: a });
    const name = buffer(a, a.ARRAY_BUFFER, ramp(4));
    const sync = a.fenceSync(a.SYNC_GPU_COMMANDS_COMPLETE, 0);
    a.begin(a.QUADS);
    connection.destroyContext(a);
    assert.throws(() => a.end(), /destroyed/);
    assert.throws(() => connection.destroyContext(a), /not destroyed/);
    assert.notEqual(await b.clientWaitSync(sync, 0, -1), b.WAIT_FAILED);
    b.bindBuffer(b.ARRAY_BUFFER, name);
    same(await contents(b, b.ARRAY_BUFFER, 4), ramp(4));
    b.newList(1, b.COMPILE);
    connection.destroyContext(b);
    same((await connection.capture({ format: 'raw' })).data.subarray(0, 4), NOTHING);
  },
);

withContext("the last context frees its share group's memory", async (_, connection) => {
  for (let i = 0; i < 4; i++) {
    const gl = await connection.createContext();
    texture(gl);
    gl.texStorage2D(gl.TEXTURE_2D, 1, gl.RGBA8, 2048, 2048);
    gl.bindBuffer(gl.ARRAY_BUFFER, 1);
    gl.bufferData(gl.ARRAY_BUFFER, 16 << 20, null, gl.STATIC_DRAW);
    gl.bindRenderbuffer(gl.RENDERBUFFER, 1);
    gl.renderbufferStorage(gl.RENDERBUFFER, gl.RGBA8, 2048, 2048);
    await error(gl);
    connection.destroyContext(gl);
  }
});

withContext(
  'a context that the memory limit refuses gives errors, and its commands reach no other',
  async (a, connection) => {
    const errors = [];
    connection.on('error', ({ code, command }) => errors.push(`${command} ${code}`));
    a.bindBuffer(a.ARRAY_BUFFER, 1);
    a.bufferData(a.ARRAY_BUFFER, 62 << 20, null, a.STATIC_DRAW);
    const b = await connection.createContext();
    b.lineWidth(3);
    await a.finish();
    assert.equal(await integer(a, a.LINE_WIDTH), 1);
    same(errors, ['createContext BadAlloc', 'makeCurrent GLXBadContext', 'lineWidth GLXBadContext']);
  },
);

withContext('wrong arguments are refused by name', async (gl, connection) => {
  await assert.rejects(connection.createContext({ version: '9.9' }), { code: 'BadProfile' });
  await assert.rejects(connection.createContext({ share: {} }), /createContext needs the gl of a context/);
  await assert.rejects(connection.createContext({ shared: gl }), /shared/);
  assert.throws(() => connection.makeCurrent(gl, {}), /makeCurrent needs a drawable/);
  assert.throws(() => connection.createDrawable({ width: 1 }), /height/);
  assert.throws(() => connection.createDrawable({ width: 1, height: 1, config: { depthBits: 7 } }), /"depthBits":7/);
  assert.throws(() => connection.drawable.writePixels(new Uint8Array(4)), /16384 bytes \(64×64 RGBA\)/);
});

withContext("texture 0 and assembly program 0 are no other context's", async (a, connection) => {
  const contexts = [a, await another(connection), await another(connection, { share: a })];
  const state = async (gl) => [
    ...(await gl.getTexLevelParameteriv(gl.TEXTURE_2D, 0, gl.TEXTURE_WIDTH)),
    ...(await gl.getProgramLocalParameterfvARB(gl.VERTEX_PROGRAM_ARB, 0)).slice(0, 1),
    await integer(gl, gl.TEXTURE_BINDING_2D),
  ];
  for (const [i, gl] of contexts.entries()) {
    same(await state(gl), [0, 0, 0]);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, i + 1, 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, null);
    gl.programLocalParameter4fARB(gl.VERTEX_PROGRAM_ARB, 0, i + 1, 0, 0, 0);
  }
  for (const [i, gl] of contexts.entries()) {
    gl.activeTexture(gl.TEXTURE3);
    gl.deleteTextures([texture(gl)]);
    gl.bindProgramARB(gl.VERTEX_PROGRAM_ARB, 0);
    same(await state(gl), [i + 1, i + 1, 0]);
    await error(gl);
    gl.texStorage2D(gl.TEXTURE_2D, 1, gl.RGBA8, 1, 1);
    await error(gl, gl.INVALID_OPERATION);
  }
  connection.destroyContext(a);
  same(await state(await connection.createContext()), [0, 0, 0]);
  const es = await connection.createContext({ profile: 'es' });
  await error(es);
});

withContext('a buffer that one context deletes stays usable where another has it bound', async (a, connection) => {
  const b = await another(connection, { share: a });
  const corners = Float32Array.of(-1, -1, 3, -1, -1, 3);
  const name = buffer(a, a.ARRAY_BUFFER, new Float32Array(6));
  b.bindBuffer(b.ARRAY_BUFFER, name);
  buffer(b, b.ELEMENT_ARRAY_BUFFER, ramp(24));
  a.deleteBuffers([name]);
  assert.equal(await b.isBuffer(name), false);
  b.bufferSubData(b.ARRAY_BUFFER, 0, 24, corners);
  b.vertexPointer(2, b.FLOAT, 0, 0);
  b.enableClientState(b.VERTEX_ARRAY);
  b.bindBuffer(b.ARRAY_BUFFER, 0);
  b.color3f(0, 1, 0);
  b.drawElements(b.TRIANGLES, 3, b.UNSIGNED_BYTE, 0);
  same(await pixels(b), GREEN);
  for (const gl of [a, b]) await error(gl);
});

withContext('an object that one context deletes is counted until no other has it bound', async (a, connection) => {
  const b = await another(connection, { share: a });
  const kinds = {
    Texture: [a.TEXTURE_2D, () => a.texStorage2D(a.TEXTURE_2D, 1, a.RGBA8, 3000, 3000)],
    Renderbuffer: [a.RENDERBUFFER, () => a.renderbufferStorage(a.RENDERBUFFER, a.RGBA8, 3000, 3000)],
    Buffer: [a.COPY_READ_BUFFER, () => a.bufferData(a.COPY_READ_BUFFER, 36e6, null, a.STATIC_DRAW)],
  };
  b.activeTexture(b.TEXTURE5);
  for (const [kind, [target, allocate]] of Object.entries(kinds)) {
    a[`bind${kind}`](target, 1);
    allocate();
    await error(a);
    b[`bind${kind}`](target, 1);
    a[`delete${kind}s`]([1]);
    a[`bind${kind}`](target, 2);
    b.flush();
    allocate();
    await error(a, a.OUT_OF_MEMORY);
    b[`bind${kind}`](target, 0);
    allocate();
    await error(a);
    a[`delete${kind}s`]([2]);
  }
});

withContext(
  "extensions are the first context's, and one that shares with it cannot reach their objects",
  async (a, connection) => {
    const b = await another(connection, { share: a });
    assert.deepEqual([typeof a.swapBuffersARB, typeof b.swapBuffersARB], ['function', 'undefined']);
    await assert.rejects(b.isTexture(0xf0000001), { code: 'BadIDChoice' });
  },
  { extensions: ['superbuffers'] },
);

withContext(
  'a bound texture that another context has deleted can get a new image, which is zero',
  async (a, connection) => {
    const b = await another(connection, { share: a });
    const [name] = a.genTextures(1);
    a.bindTexture(a.TEXTURE_2D, name);
    b.deleteTextures([name]);
    for (const side of [2, 128]) {
      a.texImage2D(a.TEXTURE_2D, 0, a.RGBA8, side, side, 0, a.RGBA, a.UNSIGNED_BYTE, null);
      const image = await a.getTexImage(
        a.TEXTURE_2D,
        0,
        a.RGBA,
        a.UNSIGNED_BYTE,
        new Uint8Array(4 * side * side).fill(9),
      );
      assert.ok(image.every((byte) => byte === 0));
    }
    assert.equal(await a.getError(), a.NO_ERROR);
  },
);

for (const command of ['deleteProgram', 'linkProgram']) {
  withContext(
    `${command}: a context goes on drawing after another has freed a program that it linked`,
    async (gl, connection) => {
      const other = await connection.createContext({ share: gl });
      const link = (color) =>
        program(gl, 'void main() { gl_Position = gl_Vertex; }', `void main() { gl_FragColor = vec4(${color}); }`);
      const [unused, green] = [await link('1'), await link('0, 1, 0, 1')];
      gl.useProgram(green);
      for (let frame = 0; frame < 3; frame++) {
        gl.clear(gl.COLOR_BUFFER_BIT);
        gl.rectf(-1, -1, 1, 1);
        same(await pixels(gl), GREEN);
        if (frame === 0) other[command](unused);
        await connection.finish();
      }
      await error(gl);
    },
  );
}
