// The APIs that a renderer can serve, and what a session needs of one.
import { GlwireError } from '#protocol/errors';
import type { Decoder } from '#protocol/generated/decoders';
import type { Hello, Welcome } from '#protocol/wire/control';
import { openSystemDriver } from '../drivers/system.js';
import { createOpenGL } from '../opengl/index.js';
import type { Settings } from '../settings.js';
import type { ErrorFlag } from './error-flag.js';
import type { Outbox } from './outbox.js';

export interface Api {
  readonly description: Pick<Welcome, 'vendor' | 'renderer' | 'version' | 'limits'>;
  readonly errors: ErrorFlag;
  /** What runs a command in the context's present state. Commands are an allow-list: an unknown one has none. */
  decoder(opcode: number): Decoder | undefined;
  /** Sends the news of finished work, such as fences. Returns whether more is to come. */
  poll(): boolean;
}

export type OpenApi = (hello: Hello, outbox: Outbox) => Api;

/** Does the slow part, before there is a client. A driver's failure is kept for the client that needs that driver. */
export function prepareApis(settings: Settings): OpenApi {
  const systemDriver = attempt(() => openSystemDriver(settings));
  return (hello, outbox) => {
    if (hello.api !== 'opengl')
      throw badHello(`the server has no API named ${JSON.stringify(hello.api.slice(0, 40))}; it has opengl`);
    const [extension] = hello.extensions;
    if (extension !== undefined)
      throw badHello(
        `the server has no protocol extension named ${JSON.stringify(extension.slice(0, 40))}; it has none`,
      );
    return createOpenGL(systemDriver(), hello, outbox, settings);
  };
}

function badHello(message: string): GlwireError {
  return new GlwireError('BadHello', message);
}

function attempt<T>(action: () => T): () => T {
  try {
    const result = action();
    return () => result;
  } catch (error) {
    return () => {
      throw error;
    };
  }
}
