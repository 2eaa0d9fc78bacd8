// The process in which cases of gl-conformance run on the remote context, so that a stuck one can be ended.
import { createRequire } from 'node:module';
import { connectSync, install } from 'glwire/client';
import { startCase } from './pages/gl-conformance.js';

const require = createRequire(import.meta.url);
const url = process.argv[2];
await install(url);

function open(width: number, height: number, attributes?: object) {
  const connection = connectSync(url, { api: 'webgl', width, height, attributes });
  return { gl: connection.gl, canvas: connection.canvas, close: () => connection.close() };
}

let current: ReturnType<typeof startCase>;
process.on('uncaughtException', (error) => current.stop(error));
process.on('disconnect', () => process.exit());
process.on('message', async (path: string) => {
  current = startCase(require(path), open);
  process.send(await current.ended);
});
process.send('ready');
