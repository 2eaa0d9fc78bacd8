// Runs a case of gl-conformance on the browser's own WebGL.
import { startCase } from './gl-conformance.js';

function open(width, height, attributes) {
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  const gl = canvas.getContext('webgl', attributes);
  return { gl, canvas, close: () => gl.getExtension('WEBGL_lose_context')?.loseContext() };
}

// The little of Node that the cases use, to read their shaders.
const path = { posix: { join: (folder, file) => new URL(file, `file:///${folder}/`).pathname.slice(1) } };
function Buffer(base64) {
  return { toString: () => new TextDecoder().decode(Uint8Array.fromBase64(base64)) };
}

/** The cases are CommonJS that calls `eval`, which no bundler leaves intact. `modules` has what they require. */
export function run(source, modules) {
  const module = {};
  const require = (name) => ({ ...modules, path })[name.split('/').at(-1)];
  new Function('module', 'require', 'Buffer', source)(module, require, Buffer);
  console.log = () => {};
  const { ended, stop } = startCase(module.exports, open);
  onerror = (_message, _file, _line, _column, error) => stop(error);
  return ended;
}
