// A renderer process: warms up its driver, serves one context, and exits with it.
import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import koffi from 'koffi';
import { WebSocketServer } from 'ws';
import { GlwireError } from '#protocol/errors';
import { MAX_MESSAGE_BYTES, SUBPROTOCOL } from '#protocol/wire/constants';
import { prepareApis, type OpenApi } from './apis.js';
import type { Assignment, FromRenderer, ToRenderer } from './messages.js';
import { Session } from './session.js';

const PR_SET_PDEATHSIG = 1;
const SIGKILL = 9;

const handshakes = new WebSocketServer({
  noServer: true,
  clientTracking: false,
  maxPayload: MAX_MESSAGE_BYTES,
  autoPong: false,
  handleProtocols: () => SUBPROTOCOL,
});

let prepared: { assignment: Assignment; openApi: OpenApi } | undefined;
let session: Session | undefined;

function exit(): never {
  process.exit(0);
}

function tell(message: FromRenderer): void {
  process.send?.(message, undefined, undefined, (error) => (error || message.type === 'leaving') && exit());
}

function leave(error?: GlwireError): void {
  tell({ type: 'leaving', reason: error && { code: error.code, message: error.message }, report: session?.report });
}

function openSession(): Session {
  if (!prepared) exit();
  return (session ??= new Session(prepared.assignment, prepared.openApi, leave));
}

function shakeHands(request: Pick<IncomingMessage, 'method' | 'headers'>, socket: Socket | undefined): void {
  if (socket) {
    handshakes.handleUpgrade(request as IncomingMessage, socket, Buffer.alloc(0), (webSocket) =>
      openSession().attach(webSocket),
    );
  }
  if (session) return;
  // The first handshake failed, and the refusal must leave before this process does.
  if (socket && !socket.destroyed) socket.on('close', () => leave());
  else leave();
}

process.title = 'glwire-renderer';
// A renderer that is stuck in its driver cannot notice that the gateway has gone, so the kernel must end it.
if (process.platform === 'linux') {
  koffi.load(null).func('int prctl(int option, unsigned long value)')(PR_SET_PDEATHSIG, SIGKILL);
}
process.on('disconnect', exit);
// Ctrl-C reaches the whole process group. The gateway gets it too, and closes each renderer with a word to its client.
process.on('SIGINT', () => undefined);

process.on('message', (message: ToRenderer, socket: unknown) => {
  switch (message.type) {
    case 'prepare':
      prepared = { assignment: message, openApi: prepareApis(message.settings) };
      return tell({ type: 'ready' });
    case 'limit':
      return prepared && Object.assign(prepared.assignment.settings, message.limits);
    case 'socket':
      return shakeHands(message, socket as Socket | undefined);
    case 'exchange':
      return openSession().exchange(message.body, (body) => tell({ type: 'response', id: message.id, body }));
    case 'ping':
      return tell({ type: 'pong', report: session?.report });
    case 'close':
      return session ? session.end(new GlwireError(message.reason.code, message.reason.message)) : exit();
  }
});
