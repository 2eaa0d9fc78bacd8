// What peer.c is to GLX, for glwire: `program.ts URL WORKLOAD COMPRESSION`. runner.ts describes its lines.
import { createInterface } from 'node:readline';
import { connect } from 'glwire/client';
import { createWorkloads, drawFirstPixel, SIZE, type WorkloadName } from './workloads.js';

const CHECKED_FRAME = 7;

/** FNV-1a. */
function checksum(pixels: Uint8Array): number {
  return pixels.reduce((sum, byte) => Math.imul(sum ^ byte, 0x01000193), 0x811c9dc5) >>> 0;
}

const [url, name, compression] = process.argv.slice(2) as [string, WorkloadName, string];
const connection = await connect(url, {
  ...SIZE,
  compression: compression === 'auto' ? 'auto' : compression === 'true',
});
const pixels = new Uint8Array(SIZE.width * SIZE.height * 4);
const workload = createWorkloads(connection.gl, await drawFirstPixel(connection.gl), pixels)[name];
await connection.finish();
console.log('ready');

let frame = 0;

async function run(seconds: number): Promise<string> {
  const first = frame;
  const start = performance.now();
  do {
    await workload.frame(++frame);
    await connection.flush();
  } while (performance.now() - start < 1000 * seconds);
  await connection.finish();
  return `${frame - first} ${(performance.now() - start) / 1000}`;
}

async function check(): Promise<string> {
  pixels.fill(0);
  await workload.frame(CHECKED_FRAME);
  await workload.picture?.();
  await connection.finish();
  return `${checksum(pixels)}`;
}

for await (const line of createInterface({ input: process.stdin })) {
  console.log(await (line === 'check' ? check() : run(Number(line))));
}
await connection.close();
