// What the examples share. Each runs as `node EXAMPLE.js [URL] [--out FILE]`, on a server of its own unless given a URL.
import { writeFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { connect } from 'glwire/client';
import { startServer } from 'glwire/server';
import { PNG } from 'pngjs';

export const SIZE = 256;

const command = parseArgs({ allowPositionals: true, options: { out: { type: 'string' } } });
const [url] = command.positionals;
const server = url ? undefined : await startServer({ port: 0 });
const connection = await connect(url ?? server.url, { width: SIZE, height: SIZE, extensions: ['superbuffers'] });

export const { gl } = connection;

/** Writes the window to a PNG, and prints how often the example had waited for the server until then. */
export async function finish() {
  const { roundTrips } = connection.stats;
  const png = new PNG({ width: SIZE, height: SIZE });
  // GL's first row is the bottom one, and PNG's the top one.
  const rows = Array.from({ length: SIZE }, (_, y) =>
    gl.readPixels(0, SIZE - 1 - y, SIZE, 1, gl.RGBA, gl.UNSIGNED_BYTE, png.data.subarray(4 * SIZE * y)),
  );
  const [error] = await Promise.all([gl.getError(), ...rows]);
  await connection.close();
  await server?.close();
  if (error) throw new Error(`GL error 0x${error.toString(16)}`);
  const file = command.values.out ?? `${basename(process.argv[1], '.js')}.png`;
  await writeFile(file, PNG.sync.write(png));
  console.log(`${file}: ${roundTrips} round trips`);
}
