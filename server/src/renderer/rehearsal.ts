// Greets nobody, so that a warm renderer has compiled its way to the welcome before a client waits for that.
import { GlwireError } from '#protocol/errors';
import { Channel } from '#protocol/wire/channel';
import { decodeControl, encodeControl, Hello } from '#protocol/wire/control';
import type { OpenApi } from './apis.js';
import { Outbox } from './outbox.js';

/** It runs no command, so the driver's state stays as new. */
export function rehearse(openApi: OpenApi): void {
  const hello = encodeControl({ type: 'hello', api: 'opengl', width: 1, height: 1 });
  const outbox = new Outbox(new Channel({ admit: () => undefined, send: () => undefined }));
  try {
    openApi(decodeControl(hello, Hello, 'the hello'), outbox);
  } catch (error) {
    // A client that needs the missing driver is told.
    if (!(error instanceof GlwireError)) throw error;
  }
  globalThis.gc?.();
}
