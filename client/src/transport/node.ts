// The transport in Node.
import { SocketThread } from './threaded.js';
import { after, type Transport } from './transport.js';
import { openSocket } from './ws-socket.js';

export function createTransport(mustBlock: boolean): Transport {
  const nextTask = (callback: () => void): void => void setImmediate(callback);
  if (!mustBlock) return { open: openSocket, after, nextTask };
  const thread = new SocketThread();
  return {
    open: (url, protocols, events) => thread.open(url, protocols, events),
    after: (ms, callback) => thread.after(ms, callback),
    wait: () => thread.wait(),
    nextTask,
  };
}
