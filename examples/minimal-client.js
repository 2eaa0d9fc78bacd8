// A whole client, written from docs/protocol.md: it clears, reads a pixel through a pack buffer, and prints it.
// Usage: node examples/minimal-client.js [URL], with GLWIRE_TOKEN set if the server needs a token.

import { pack, unpack } from 'msgpackr';
import { WebSocket } from 'ws';

const MESSAGE = { control: 1, batch: 2 };
const EVENT = { bytes: 2, error: 4 };
const SINGLE = 0x8000;
const NULL_POINTER = 0xffffffff;
const COLOR_BUFFER_BIT = 0x4000;
const PIXEL_PACK_BUFFER = 0x88eb;
const STREAM_READ = 0x88e1;
const RGBA = 0x1908;
const UNSIGNED_BYTE = 0x1401;
const PATIENCE_SECONDS = 30;

function field(size, write) {
  return (value) => {
    const bytes = Buffer.alloc(size);
    write(bytes, value);
    return bytes;
  };
}
const u16 = field(2, (bytes, value) => bytes.writeUInt16LE(value));
const u32 = field(4, (bytes, value) => bytes.writeUInt32LE(value));
const u64 = field(8, (bytes, value) => bytes.writeBigUInt64LE(BigInt(value)));
const f32 = field(4, (bytes, value) => bytes.writeFloatLE(value));

/** A record in the short form. Its fields go widest first, whatever their order in the GL call. */
function record(opcode, ...fields) {
  const body = Buffer.concat(fields);
  return Buffer.concat([u16(4 + body.length), u16(opcode), body]);
}

// The client names its objects, and a read into a buffer has no reply: only the last command is answered.
const buffer = 1;
const commands = [
  record(130, f32(1), f32(0.6), f32(0.2), f32(1)), // clearColor
  record(127, u32(COLOR_BUFFER_BIT)), // clear
  record(SINGLE + 8265, u32(1), u32(buffer)), // genBuffers
  record(SINGLE + 8258, u32(PIXEL_PACK_BUFFER), u32(buffer)), // bindBuffer
  record(SINGLE + 8269, u64(4), u32(PIXEL_PACK_BUFFER), u32(NULL_POINTER), u32(STREAM_READ)), // bufferData
  record(345, u64(0), u32(0), u32(0), u32(1), u32(1), u32(RGBA), u32(UNSIGNED_BYTE)), // readPixels_noreply
  record(SINGLE + 8262, u64(0), u64(4), u32(PIXEL_PACK_BUFFER)), // getBufferSubData
];

function fail(reason) {
  console.error(`minimal-client: ${reason}`);
  process.exit(1);
}

/** Events this small are never divided between batches, and never need the long header. */
function* events(batch) {
  for (let at = 12; at < batch.length; at += batch.readUInt16LE(at)) {
    const body = batch.subarray(at + 4, at + batch.readUInt16LE(at));
    yield { kind: batch.readUInt16LE(at + 2), sequence: body.readBigUInt64LE(0), fields: body.subarray(8) };
  }
}

function connect(url, token) {
  try {
    return new WebSocket(url, token ? ['glwire.v1', `glwire.token.${token}`] : ['glwire.v1']);
  } catch (error) {
    return fail(`the URL or the token is malformed: ${error.message}`);
  }
}

const url = process.argv[2] ?? 'ws://127.0.0.1:7600';
const socket = connect(url, process.env.GLWIRE_TOKEN);
let printed = false;

socket.on('open', () => {
  // With `debug`, a GL error arrives as an event, so there is no need to ask for it.
  const hello = { type: 'hello', width: 16, height: 16, debug: true };
  socket.send(Buffer.concat([Buffer.of(MESSAGE.control), pack(hello)]));
  // Batch 1, with no codec and no flags, which acknowledges nothing. It need not wait for the welcome.
  socket.send(Buffer.concat([Buffer.of(MESSAGE.batch, 0, 0, 0), u32(0), u32(1), ...commands]));
});

// A client that went on would acknowledge each batch, or the server would stop once its window was full.
socket.on('message', (message) => {
  if (message[0] === MESSAGE.control) {
    const control = unpack(message.subarray(1));
    if (control.type === 'lost') fail(`${control.code}: ${control.message}`);
  }
  if (message[0] !== MESSAGE.batch) return;
  for (const { kind, sequence, fields } of events(message)) {
    if (kind === EVENT.error) {
      const error = unpack(fields.subarray(8, 8 + fields.readUInt32LE(4)));
      fail(`command ${sequence} (${error.command}) failed with ${error.code}: ${error.message}`);
    }
    if (kind === EVENT.bytes) {
      console.log(`pixel: ${fields.subarray(4, 4 + fields.readUInt32LE(0)).join(' ')}`);
      printed = true;
      socket.close(1000);
    }
  }
});

socket.on('error', (error) => fail(`cannot talk to ${url}: ${error.message || error.code}`));
socket.on('close', (code) => printed || fail(`the server closed the socket with ${code} before it sent the pixel`));
setTimeout(() => fail(`no pixel from ${url} in ${PATIENCE_SECONDS} s`), PATIENCE_SECONDS * 1000).unref();
