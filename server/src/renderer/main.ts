// A renderer process: warms up its driver, serves one connection, and exits with it.
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import koffi from 'koffi';
import { WebSocketServer } from 'ws';
import { GlwireError } from '#protocol/errors';
import { MAX_MESSAGE_BYTES, SUBPROTOCOL } from '#protocol/wire/constants';
import type { Settings } from '../settings.js';
import { prepareApis, type OpenApi } from './apis.js';
import { Session } from './session.js';

export type ToRenderer =
  | { type: 'prepare'; settings: Settings; context: string }
  | { type: 'serve'; method: string | undefined; headers: IncomingHttpHeaders }
  | { type: 'ping' }
  | { type: 'close' };
export type FromRenderer = 'ready' | 'pong';

const PR_SET_PDEATHSIG = 1;
const SIGKILL = 9;

let prepared: { settings: Settings; context: string; openApi: OpenApi } | undefined;
let session: Session | undefined;

function leave(): never {
  process.exit(0);
}

function tell(message: FromRenderer): void {
  process.send?.(message, undefined, undefined, (error) => error && leave());
}

function serve(request: Pick<IncomingMessage, 'method' | 'headers'>, socket: Socket | undefined): void {
  if (!socket || !prepared) leave();
  const { settings, context, openApi } = prepared;
  socket.on('close', leave);
  const handshake = new WebSocketServer({
    noServer: true,
    maxPayload: MAX_MESSAGE_BYTES,
    autoPong: false,
    handleProtocols: () => SUBPROTOCOL,
  });
  handshake.handleUpgrade(request as IncomingMessage, socket, Buffer.alloc(0), (webSocket) => {
    session = new Session(webSocket, context, settings, openApi);
  });
}

process.title = 'glwire-renderer';
// A renderer that is stuck in its driver cannot notice that the gateway has gone, so the kernel must end it.
if (process.platform === 'linux') {
  koffi.load(null).func('int prctl(int option, unsigned long value)')(PR_SET_PDEATHSIG, SIGKILL);
}
process.on('disconnect', leave);
// Ctrl-C reaches the whole process group. The gateway gets it too, and closes each renderer with a word to its client.
process.on('SIGINT', () => undefined);

process.on('message', (message: ToRenderer, socket: unknown) => {
  switch (message.type) {
    case 'prepare':
      prepared = { ...message, openApi: prepareApis(message.settings) };
      return tell('ready');
    case 'serve':
      return serve(message, socket as Socket | undefined);
    case 'ping':
      return tell('pong');
    case 'close':
      return session ? session.end(new GlwireError('ServerClosed', 'the server has closed')) : leave();
  }
});
