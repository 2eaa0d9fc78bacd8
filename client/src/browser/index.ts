// glwire/client in a browser: the same client, with an `install` that takes over the page's canvases.
export * from '../index.js';
export { showFrames } from './display.js';
export { install } from './install.js';
