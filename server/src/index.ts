// glwire/server: starts a gateway on a thread of its own.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { GlwireError } from '#protocol/errors';
import type { GatewayReport } from './gateway/thread.js';
import { parseSettings, type ServerOptions } from './settings.js';

export { GlwireError } from '#protocol/errors';
export type { ServerOptions } from './settings.js';

export interface Server extends AsyncDisposable {
  /** What to give `connect`, such as `ws://127.0.0.1:7600`. */
  readonly url: string;
  /** Tells every client, ends every renderer, and resolves when the last is gone. */
  close(): Promise<void>;
}

export async function startServer(options: ServerOptions = {}): Promise<Server> {
  const settings = parseSettings(options);
  // Off the caller's thread, so that a client in this process may block it. The caller's flags are not the gateway's.
  const thread = new Worker(new URL('./gateway/thread.js', import.meta.url), { workerData: settings, execArgv: [] });
  const exited = new Promise((resolve) => thread.once('exit', resolve));
  const [report] = (await once(thread, 'message')) as [GatewayReport];
  if ('code' in report) {
    await exited;
    throw new GlwireError(report.code, report.message);
  }
  const close = async (): Promise<void> => {
    thread.postMessage('close');
    await exited;
  };
  return { url: report.url, close, [Symbol.asyncDispose]: close };
}
