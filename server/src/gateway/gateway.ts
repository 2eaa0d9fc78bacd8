// The gateway: listens, admits a client, and hands its socket to a renderer. No command passes through it.
import { fastify, LogController } from 'fastify';
import { GlwireError } from '#protocol/errors';
import { healthRoutes } from '../operator/health.js';
import { metricsRoute } from '../operator/metrics.js';
import { operatorRoutes } from '../operator/routes.js';
import type { Settings } from '../settings.js';
import { webPlugin } from '../web/plugin.js';
import { Admission } from './admission.js';
import { exchangeRoutes } from './exchange.js';
import { listenOnPort, listenOnSocket, type Urls } from './listen.js';
import { LogStream } from './log-stream.js';
import { RendererPool } from './pool.js';
import { Reception } from './reception.js';
import { acceptSockets } from './upgrade.js';

/** For a request's body: the largest, a blocking call's, at about half a megabit a second. */
const REQUEST_SECONDS = 150;

export interface Gateway {
  readonly urls: Urls;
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
    await guarded.register(webPlugin);
    metricsRoute(guarded, pool, settings);
    await guarded.register(exchangeRoutes, { reception });
    await guarded.register(operatorRoutes, { pool, settings, prefix: '/operator' });
  });
  acceptSockets(app, admission, reception);

  const url = await listenOnPort(app, settings);
  const local = settings.socket === undefined ? undefined : await listenOnSocket(app, settings.socket);
  pool.warmUp();
  return {
    urls: { url, socketUrl: local?.url },
    drain: () => pool.drain(),
    async close() {
      // It listens to the last, so that a client whose renderer had to be killed can still ask why.
      await pool.close();
      app.server.close();
      local?.server.close();
      app.log.info('closed');
    },
  };
}
