// The gateway: listens, admits a client, and hands its socket to a renderer. No command passes through it.
import { isIPv6, type AddressInfo } from 'node:net';
import { fastify, LogController } from 'fastify';
import { GlwireError } from '#protocol/errors';
import { SUBPROTOCOL } from '#protocol/wire/constants';
import { healthRoutes } from '../operator/health.js';
import { metricsRoute } from '../operator/metrics.js';
import { operatorRoutes } from '../operator/routes.js';
import type { Settings } from '../settings.js';
import { VERSION } from '../version.js';
import { Admission } from './admission.js';
import { exchangeRoutes } from './exchange.js';
import { LogStream } from './log-stream.js';
import { RendererPool } from './pool.js';
import { Reception } from './reception.js';
import { acceptSockets } from './upgrade.js';

/** For a request's body: the largest, a blocking call's, at about half a megabit a second. */
const REQUEST_SECONDS = 150;

export interface Gateway {
  readonly url: string;
  /** Takes no new clients, and resolves when the others have left or their time is up. */
  drain(): Promise<void>;
  close(): Promise<void>;
}

export async function startGateway(settings: Settings): Promise<Gateway> {
  const requestTimeout = 1000 * (settings.helloSeconds + REQUEST_SECONDS);
  const app = fastify({
    logger: settings.log && { stream: new LogStream(), formatters: { level: (level) => ({ level }) } },
    logController: new LogController({ disableRequestLogging: true }),
    forceCloseConnections: true,
    requestTimeout,
    http: { headersTimeout: 1000 * settings.helloSeconds, requestTimeout, connectionsCheckingInterval: 1000 },
  });
  const admission = new Admission(settings);
  const pool = new RendererPool(settings, app.log);
  const reception = new Reception(settings, pool, app.log);

  // A health check names whatever host its sender likes, and learns nothing that a foreign page could use.
  healthRoutes(app, pool);
  await app.register(async (guarded) => {
    guarded.addHook('onRequest', async (request, reply) => {
      const foreign = admission.check(request.headers);
      if (!foreign) return;
      reception.refuse(request.raw, new GlwireError('Forbidden', foreign));
      await reply.code(403).send(`${foreign}\n`);
    });
    guarded.get('/', () => `glwire ${VERSION}: connect with a WebSocket whose subprotocol is ${SUBPROTOCOL}\n`);
    metricsRoute(guarded, pool, settings);
    await guarded.register(exchangeRoutes, { reception });
    await guarded.register(operatorRoutes, { pool, settings, prefix: '/operator' });
  });
  acceptSockets(app, admission, reception);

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
    drain: () => pool.drain(),
    async close() {
      // It listens to the last, so that a client whose renderer had to be killed can still ask why.
      await pool.close();
      app.server.close();
      app.log.info('closed');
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
