// Seeded properties of the renderer: a truncated, oversized, unknown or lying command gets a protocol error that names
// it, and never reaches the driver.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { connect } from 'glwire/client';
import { GL, WIRE_FORMS } from 'glwire/protocol';
import { same } from '../support/assertions.js';
import { clear, pixels } from '../support/drawing.js';
import { serveTests } from '../support/server.js';
import { command, openWire, record, words } from '../support/wire.js';
import { encodeCall, FORMS, parametersOf } from './calls.js';
import { formsOf } from './fuzzer.js';

const { server } = await serveTests({ maxPayloadMiB: 1 });
const SEEDED = { seed: 2, numRuns: 400 };

/** A well-formed command of this form, whose numbers are all `value`. */
function bodyOf(form, value) {
  const parts = {
    string: 'text',
    strings: ['text'],
    image: null,
    array: new Uint8Array(256),
    list: [value],
    bytes: Uint8Array.of(1),
  };
  const args = parametersOf(form).map((parameter) =>
    form.usesBuffer ? value : (parts[parameter.form] ?? (parameter.form === 'image' ? null : value)),
  );
  return encodeCall({ name: form.name, args }).subarray(4);
}

/** The only thing that the server says to `bytes` is the error, and GL's own flag stays clear. */
async function expectRefusal(wire, bytes, code, name) {
  const sequence = wire.commands + 1;
  const events = await wire.run(bytes, command('getError'));
  assert.deepEqual(
    events.map((event) => [event.sequence, event.code ?? event.value, event.command]),
    [
      [sequence, code, name],
      [sequence + 1, GL.NO_ERROR, undefined],
    ],
  );
  assert.ok(events[0].message.startsWith(`${name}: `));
}

// With `debug`, a command that reached the driver with these arguments would mostly be heard of as a GL error.
for (const api of ['opengl', 'webgl2']) {
  test(`${api}: every command that is cut short or runs on, and every unknown one, is refused by name`, async () => {
    const forms = await formsOf(server.url, api);
    assert.ok(forms.length > 200);
    const wire = await openWire(server.url, { api, debug: true });
    const changes = fc.sample(
      fc.record({ value: fc.nat(4), cut: fc.nat(), extra: fc.array(fc.nat(), { minLength: 1 }) }),
      { ...SEEDED, numRuns: forms.length },
    );
    for (const [i, form] of forms.entries()) {
      const { value, cut, extra } = changes[i];
      const body = bodyOf(form, value);
      await expectRefusal(wire, record(form.opcode, body, ...extra), 'BadLength', form.name);
      if (body.length > 0)
        await expectRefusal(
          wire,
          record(form.opcode, body.subarray(0, (4 * cut) % body.length)),
          'BadLength',
          form.name,
        );
    }

    const foreign = WIRE_FORMS.filter((form) => !forms.includes(form) && form.name !== 'roundTrip');
    for (const form of foreign)
      await expectRefusal(wire, record(form.opcode, bodyOf(form, 1)), 'BadRequest', form.name);
    const unknown = fc.nat(0xffff).filter((opcode) => !WIRE_FORMS.some((form) => form.opcode === opcode));
    await fc.assert(
      fc.asyncProperty(unknown, fc.array(fc.nat()), (opcode, body) =>
        expectRefusal(wire, record(opcode, ...body), 'BadRequest', `opcode ${opcode}`),
      ),
      SEEDED,
    );
    await wire.close();
  });
}

test('a command whose sizes lie about its data is refused by name, and changes nothing', async () => {
  const wire = await openWire(server.url, { debug: true });
  const { ARRAY_BUFFER, TEXTURE_2D, RGBA, UNSIGNED_BYTE } = GL;
  const held = Uint8Array.from({ length: 256 }, (_, i) => i);
  await wire.run(
    command('bindBuffer', ARRAY_BUFFER, 1),
    command('bufferData', ARRAY_BUFFER, 256, held, GL.STATIC_DRAW),
    command('texImage2D', TEXTURE_2D, 0, GL.RGBA8, 64, 1, 0, RGBA, UNSIGNED_BYTE, held),
  );
  // Each claims `count` items of four bytes, and carries `data`.
  const lies = {
    bufferData: (count, data) => [ARRAY_BUFFER, 4 * count, data, GL.STATIC_DRAW],
    namedBufferStorage: (count, data) => [1, 4 * count, data, 0],
    bufferSubData: (count, data) => [ARRAY_BUFFER, 0, 4 * count, data],
    callLists: (count, data) => [count, GL.INT, data],
    texImage2D: (count, data) => [TEXTURE_2D, 0, GL.RGBA8, count, 1, 0, RGBA, UNSIGNED_BYTE, data],
    texSubImage2D: (count, data) => [TEXTURE_2D, 0, 0, 0, count, 1, RGBA, UNSIGNED_BYTE, data],
    drawPixels: (count, data) => [1, count, RGBA, UNSIGNED_BYTE, data],
    pixelMapfv: (count, data) => [GL.PIXEL_MAP_R_TO_R, count, data],
    colorTable: (count, data) => [GL.COLOR_TABLE, RGBA, count, RGBA, UNSIGNED_BYTE, data],
  };
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...Object.keys(lies)),
      fc.integer({ min: 1, max: 64 }),
      fc.uint8Array({ maxLength: 300, size: 'max' }),
      (name, count, data) => {
        fc.pre(data.length !== 4 * count);
        return expectRefusal(wire, encodeCall({ name, args: lies[name](count, data) }), 'BadLength', name);
      },
    ),
    SEEDED,
  );
  // Here the count alone gives the array's length, and may overflow 32 bits when it is turned into bytes.
  await fc.assert(
    fc.asyncProperty(fc.oneof(fc.integer({ min: 2 }), fc.constant(2 ** 28 + 1)), (count) =>
      expectRefusal(wire, record(FORMS.get('uniform4fv').opcode, 0, count, 1, 2, 3, 4), 'BadLength', 'uniform4fv'),
    ),
    SEEDED,
  );
  const [buffer, texture] = await wire.run(
    command('getBufferSubData', ARRAY_BUFFER, 0, 256),
    command('getTexImage', TEXTURE_2D, 0, RGBA, UNSIGNED_BYTE),
  );
  same(buffer.bytes, held);
  same(texture.image.pixels, held);
  await wire.close();
});

test('a header that cannot be believed ends its own connection with the reason, and no other', async (t) => {
  const neighbour = await connect(server.url);
  t.after(() => neighbour.close());
  const { opcode } = FORMS.get('bufferData');
  for (const [i, [bytes, reason]] of [
    [words((opcode << 16) | 6, 0), /not a multiple of 4/],
    [words(opcode << 16, 4), /covers its header/],
    [words(opcode << 16), /ends inside its header/],
    [words((opcode << 16) | 64, 0), /cut off after 8 of its 64 bytes/],
    [words(opcode << 16, 0xfffffffc), /claims 4294967292 bytes/],
  ].entries()) {
    const wire = await openWire(server.url);
    wire.batch(Buffer.concat([command('flush'), bytes]));
    const { lost } = await wire.closed;
    assert.deepEqual([lost.code, lost.command, lost.sequence], ['BadLength', 'bufferData', 2]);
    assert.match(lost.message, reason);
    clear(neighbour.gl, 1, i / 255, 0, 1);
    same(await pixels(neighbour.gl), [255, i, 0, 255]);
  }
});
