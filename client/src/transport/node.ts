// The transport in Node, on ws.
import type { IncomingMessage } from 'node:http';
import { WebSocket } from 'ws';
import { GlwireError } from '#protocol/errors';
import { MAX_MESSAGE_BYTES, SUBPROTOCOL } from '#protocol/wire/constants';
import type { Socket, SocketEvents, Transport } from './transport.js';

/** How long a server gets to answer a close frame. */
const CLOSE_MS = 1000;

export const transport: Transport = { open, nextTask: (callback) => void setImmediate(callback) };

function open(url: URL, events: SocketEvents): Socket {
  const socket = new WebSocket(url, SUBPROTOCOL, { perMessageDeflate: false, maxPayload: MAX_MESSAGE_BYTES });
  let hasOpened = false;
  socket.on('error', (error) => hasOpened || events.fail(explain(error)));
  socket.on('unexpected-response', (_, response) => readRefusal(response, (reason) => events.fail(reason)));
  socket.on('open', () => {
    hasOpened = true;
    events.open?.();
  });
  socket.on('message', (data) => events.message?.(data as Buffer));
  socket.on('close', (code, reason) => hasOpened && events.close(code, reason.toString()));
  return {
    send: (header, body) => socket.send(Buffer.concat(body ? [header, body] : [header])),
    close() {
      socket.close(1000);
      setTimeout(() => socket.terminate(), CLOSE_MS).unref();
    },
  };
}

function failed(reason: string): GlwireError {
  return new GlwireError('ConnectionFailed', reason);
}

function explain({ code, message }: NodeJS.ErrnoException): GlwireError {
  if (code === 'ECONNREFUSED')
    return failed('nothing is listening there (ECONNREFUSED). Start a server with `glwire serve`');
  if (code === 'ENOTFOUND' || code === 'EAI_AGAIN') return failed(`the host name was not found (${code})`);
  if (code === 'EPROTO') return failed('the server does not speak TLS. Use ws://, or put a proxy in front of it');
  if (message.includes('subprotocol')) {
    return new GlwireError(
      'VersionMismatch',
      `the server does not speak ${SUBPROTOCOL}: it is another version, or not glwire`,
    );
  }
  return failed(
    code?.startsWith('HPE_') ? 'what answers there is not a glwire server' : message || (code ?? 'the socket failed'),
  );
}

function readRefusal(response: IncomingMessage, fail: (error: GlwireError) => void): void {
  const status = response.statusCode ?? 0;
  const isText = response.headers['content-type']?.startsWith('text/plain') ?? false;
  const report = (body = ''): void => {
    const reason = body.split('\n')[0]?.slice(0, 300) ?? '';
    const message = `it answered HTTP ${status}${reason ? `: ${reason}` : ', so it is not a glwire server'}`;
    fail(new GlwireError(status === 403 ? 'Forbidden' : 'ConnectionFailed', message));
  };
  if (isText) response.setEncoding('utf8').once('data', report).once('close', report);
  else report();
}
