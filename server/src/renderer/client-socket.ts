// A client's WebSocket in its renderer. ws shakes hands and closes; batches pass it by, in reused memory.
import type { IncomingMessage } from 'node:http';
import { Socket, type SocketConstructorOpts } from 'node:net';
import koffi from 'koffi';
import { WebSocket, WebSocketServer } from 'ws';
import { IncomingFrames } from '#protocol/websocket/incoming';
import { tuneLocalSocket } from '#protocol/websocket/local-socket';
import { OutgoingFrames } from '#protocol/websocket/outgoing';
import { MAX_MESSAGE_BYTES, SUBPROTOCOL } from '#protocol/wire/constants';

const handshakes = new WebSocketServer({
  noServer: true,
  clientTracking: false,
  maxPayload: MAX_MESSAGE_BYTES,
  autoPong: false,
  handleProtocols: () => SUBPROTOCOL,
});

export interface ClientSocket {
  /** It emits every message, whichever way it came. */
  readonly webSocket: WebSocket;
  readonly incoming: IncomingFrames;
  readonly outgoing: OutgoingFrames;
}

/** Calls back at once, unless the request is no valid handshake. Returns what stands for `handed` from now on. */
export function acceptSocket(
  request: Pick<IncomingMessage, 'method' | 'headers'>,
  handed: Socket,
  onOpen: (socket: ClientSocket) => void,
): Socket {
  let opened: WebSocket | undefined;
  const incoming = new IncomingFrames(true, {
    isOpen: () => opened?.readyState === WebSocket.OPEN,
    message: (bytes) => opened?.emit('message', bytes, true),
    other: (bytes) => socket.emit('data', bytes),
  });
  const socket = readingInto(incoming, handed);
  handshakes.handleUpgrade(request as IncomingMessage, socket, Buffer.alloc(0), (webSocket) => {
    opened = webSocket;
    if (process.platform === 'linux') tuneLocalSocket(socket, () => koffi);
    onOpen({ webSocket, incoming, outgoing: new OutgoingFrames(socket, false, (size) => Buffer.allocUnsafe(size)) });
  });
  return socket;
}

/** Node takes `onread` only for a new socket, so the handle moves to one, just as it did from the gateway. */
function readingInto(incoming: IncomingFrames, handed: Socket): Socket {
  const owner = handed as Socket & { _handle?: unknown };
  const handle = owner._handle;
  if (!handle) return handed;
  owner._handle = null;
  handed.destroy();
  const onread = { buffer: () => incoming.room(), callback: (count: number) => incoming.take(count) };
  return new Socket({ handle, onread, readable: true, writable: true } as SocketConstructorOpts);
}
