// `install` outside a browser, where libraries look for WebGL's classes among the globals.
import { connect } from './connect.js';
import type { InstallOptions } from './options.js';
import { WEBGL_CLASSES } from './webgl/index.js';

// Babylon.js reads `navigator` without asking whether there is one, and Node has it only from version 21.
const GLOBALS = { ...WEBGL_CLASSES, navigator: { userAgent: 'Node.js' } };

/** Puts the globals that are missing on `globalThis` at once. Resolves when the server has shown that it has WebGL. */
export async function install(url: string | URL, options: InstallOptions = {}): Promise<void> {
  for (const [name, value] of Object.entries(GLOBALS)) {
    if (!(name in globalThis)) Object.defineProperty(globalThis, name, { value, writable: true, configurable: true });
  }
  const trial = await connect(url, { ...options, api: 'webgl2', width: 1, height: 1 });
  await trial.close();
}
