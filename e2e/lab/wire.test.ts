// A real server, as a client that knows only the bytes sees it.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { GL } from 'glwire/protocol';
import { serveTests } from '../support/server.js';
import { command, openWire, record } from '../support/wire.js';

const { server } = await serveTests();
const wire = await openWire(server.url);
after(() => wire.close());

test('a command that the server does not know is named in an error, and the next one runs', async () => {
  const events = await wire.run(record(0x7ffe, 1), command('getIntegerv', GL.VIEWPORT));
  assert.deepEqual(
    events.map(({ sequence, code, command, value }) => [sequence, code, command, value]),
    [
      [1, 'BadRequest', 'opcode 32766', undefined],
      [2, undefined, undefined, [0, 0, 64, 64]],
    ],
  );
});

test('a record that spans batches goes up and comes back whole', async () => {
  const data = Uint8Array.from({ length: 600_001 }, (_, i) => i % 251);
  const [reply] = await wire.run(
    command('bindBuffer', GL.ARRAY_BUFFER, 1),
    command('bufferData', GL.ARRAY_BUFFER, data.length, data, GL.STATIC_DRAW),
    command('getBufferSubData', GL.ARRAY_BUFFER, 0, data.length),
  );
  assert.deepEqual(reply.bytes, data);
});
