// The worker that owns the sockets of connections that block, so that they are read while their program waits.
import { parentPort, type MessagePort } from 'node:worker_threads';
import { openSocket } from './ws-socket.js';

export interface SocketRequest {
  readonly url: string;
  readonly protocols: string[];
  /** Takes messages to send and a code to close with, and gives `SocketReport`s. */
  readonly port: MessagePort;
  /** Counts the reports, for a thread that waits for one. */
  readonly bell: Int32Array;
}

export type SocketReport =
  | Uint8Array
  | { readonly type: 'open' }
  | { readonly type: 'fail'; readonly code: string; readonly message: string; readonly isRefusal: boolean }
  | { readonly type: 'close'; readonly code: number; readonly reason: string };

const NO_HEADER = new Uint8Array(0);

parentPort?.on('message', ({ url, protocols, port, bell }: SocketRequest) => {
  function report(what: SocketReport): void {
    port.postMessage(what, what instanceof Uint8Array ? [what.buffer as ArrayBuffer] : []);
    Atomics.add(bell, 0, 1);
    Atomics.notify(bell, 0);
  }
  const socket = openSocket(url, protocols, {
    open: () => report({ type: 'open' }),
    // A copy, since the message is in memory that will be reused.
    message: (bytes) => report(new Uint8Array(bytes)),
    fail: ({ reason: { code, message }, isRefusal }) => report({ type: 'fail', code, message, isRefusal }),
    close: (code, reason) => report({ type: 'close', code, reason }),
  });
  port.on('message', (order: Uint8Array | number) => {
    if (typeof order === 'number') socket.close(order);
    else socket.send(NO_HEADER, order);
  });
});
