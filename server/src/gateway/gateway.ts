// The gateway: listens, admits a client, and hands its socket to a renderer. No command passes through it.
import { writeSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { isIPv6, type AddressInfo, type Socket } from 'node:net';
import { fastify, LogController } from 'fastify';
import { GlwireError } from '#protocol/errors';
import { KEY_PREFIX, SUBPROTOCOL } from '#protocol/wire/constants';
import type { Settings } from '../settings.js';
import { VERSION } from '../version.js';
import { Admission } from './admission.js';
import { exchangeRoutes } from './exchange.js';
import { RendererPool } from './pool.js';
import { refuseHttp, refuseWebSocket } from './refusal.js';

export interface Gateway {
  readonly url: string;
  close(): Promise<void>;
}

export async function startGateway(settings: Settings): Promise<Gateway> {
  // A worker's `process.stderr` goes through the main thread, which a client may be blocking.
  const stream = { write: (line: string) => void writeSync(2, line) };
  const app = fastify({
    logger: settings.log && { stream },
    logController: new LogController({ disableRequestLogging: true }),
    forceCloseConnections: true,
  });
  const admission = new Admission(settings);
  const pool = new RendererPool(settings, app.log);

  app.addHook('onRequest', async (request, reply) => {
    const refusal = admission.check(request.headers);
    if (refusal) await reply.code(403).send(`${refusal}\n`);
  });
  app.get('/', () => `glwire ${VERSION}: connect with a WebSocket whose subprotocol is ${SUBPROTOCOL}\n`);
  await app.register(exchangeRoutes, { pool });

  async function upgrade(request: IncomingMessage, socket: Socket, head: Buffer): Promise<void> {
    const refusal = admission.check(request.headers);
    if (refusal) {
      app.log.warn({ reason: refusal }, 'client refused');
      return refuseHttp(socket, 403, refusal);
    }
    const [path = '', query] = (request.url ?? '').split('?');
    if (path !== '/') return refuseHttp(socket, 404, 'glwire takes connections at /');
    // A client may send nothing before the handshake is answered, and what it did send could not be handed over.
    if (head.length > 0) return refuseHttp(socket, 400, 'data came before the handshake was answered');
    const offered = request.headers['sec-websocket-protocol']?.split(',').map((name) => name.trim()) ?? [];
    if (!offered.includes(SUBPROTOCOL)) {
      const asked = offered.find((name) => /^glwire\.v\d{1,6}$/.test(name)) ?? 'no version of it';
      throw new GlwireError('VersionMismatch', `the server speaks ${SUBPROTOCOL}, but the client asked for ${asked}`);
    }
    const context = new URLSearchParams(query).get('context');
    const key = offered.find((name) => name.startsWith(KEY_PREFIX))?.slice(KEY_PREFIX.length);
    const renderer = context === null ? await pool.take() : pool.find(context, key);
    renderer.handOver(request, socket);
  }

  app.server.on('upgrade', (request: IncomingMessage, socket: Socket, head: Buffer) => {
    socket.on('error', () => socket.destroy());
    upgrade(request, socket, head).catch((error: unknown) => {
      if (error instanceof GlwireError) return refuseWebSocket(request, socket, error);
      app.log.error(error, 'upgrade failed');
      socket.destroy();
    });
  });

  try {
    await app.listen({ host: settings.host, port: settings.port });
  } catch (error) {
    throw listenFailure(error as NodeJS.ErrnoException, settings);
  }
  pool.warmUp();
  const { address, port } = app.server.address() as AddressInfo;
  const host = address === '0.0.0.0' || address === '::' ? '127.0.0.1' : isIPv6(address) ? `[${address}]` : address;
  return {
    url: `ws://${host}:${port}`,
    async close() {
      app.server.close();
      await pool.close();
    },
  };
}

function listenFailure(
  { code = 'ListenFailed', message }: NodeJS.ErrnoException,
  { host, port }: Settings,
): GlwireError {
  const reasons: Record<string, string> = {
    EADDRINUSE: 'the port is already in use. Stop what has it, or choose another port (0 takes a free one)',
    EACCES: 'this user may not use that port. Choose one above 1023',
    EADDRNOTAVAIL: 'this machine has no such address',
  };
  return new GlwireError(code, `Cannot listen on ${host}:${port}: ${reasons[code] ?? message}.`);
}
