// Runs one case of gl-conformance, in Node or in a page.
import { createTally } from './tally.js';

/** `open(width, height, attributes)` gives a new context's `{ gl, canvas, close }`. */
export function startCase(body, open) {
  const { pass, fail, end, ended } = createTally();
  const opened = [];
  function createContext(width, height, attributes) {
    const { gl, canvas, close } = open(Number(width), Number(height), attributes);
    opened.push(close);
    // The suite's stand-in for a canvas sets `canvas`, and calls `resize`.
    return Object.defineProperties(gl, {
      canvas: { value: canvas, writable: true, enumerable: true },
      resize: { value: (width, height) => Object.assign(canvas, { width, height }) },
    });
  }
  function stop(error) {
    fail(`uncaught ${error?.stack ?? error}`);
    end();
  }
  try {
    body({ tape: { pass, fail, end }, createContext });
  } catch (error) {
    stop(error);
  }
  // Some cases go on checking after they have called `end`, so their contexts last until they return.
  return { ended: ended.finally(() => Promise.all(opened.map((close) => close()))), stop };
}
