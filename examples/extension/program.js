// Uses the extension, on a server of its own.
import { connect } from 'glwire/client';
import { startServer } from 'glwire/server';
import { snapshots } from './definition.js';

const server = await startServer({ port: 0, extensions: [new URL('handlers.js', import.meta.url)] });
const connection = await connect(server.url, { width: 64, height: 64, extensions: [snapshots] });
const { gl } = connection;

gl.clearColor(1, 0, 0, 1);
gl.clear(gl.COLOR_BUFFER_BIT);
const snapshot = gl.takeSnapshot(64, 64); // returns at once
gl.rectf(0, 0, 1, 1);
console.log(`${await gl.countChanges(snapshot)} pixels have changed`);

const pixels = await gl.getSnapshot(snapshot, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(64 * 64 * 4));
console.log(`the last was ${pixels.slice(-4).join()}`);

await connection.close();
await server.close();
