// `install` outside a browser, where libraries look for WebGL's classes among the globals.
import { connect } from './connect.js';
import type { InstallOptions } from './options.js';
import { WEBGL_CLASSES } from './webgl/index.js';

/** Puts the classes that are missing on `globalThis` at once. Resolves when the server has shown that it has WebGL. */
export async function install(url: string | URL, options: InstallOptions = {}): Promise<void> {
  for (const [name, value] of Object.entries(WEBGL_CLASSES)) {
    if (!(name in globalThis)) Object.defineProperty(globalThis, name, { value, writable: true, configurable: true });
  }
  const trial = await connect(url, { ...options, api: 'webgl2', width: 1, height: 1 });
  await trial.close();
}
