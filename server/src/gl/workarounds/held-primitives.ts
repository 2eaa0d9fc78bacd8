// Holds a primitive's calls back until its `end`, so that another context can become current before then.
import type { Call } from '../context/plain-calls.js';
import { commandsWhere, wrapEach, type Workaround } from './workaround.js';

/** Bounds the memory. The rest of a longer primitive goes straight to the driver. */
const MAX_HELD_CALLS = 1 << 18;

/** An array is a view of the batch, whose memory is used again. A Buffer's own `slice` would not copy. */
const kept = (arg: unknown): unknown => (ArrayBuffer.isView(arg) ? Uint8Array.prototype.slice.call(arg) : arg);

export const heldPrimitives: Workaround = {
  name: 'held-primitives',
  fault: "NVIDIA's driver makes no other context current between begin and end",
  appliesTo: { api: 'opengl', profile: 'compatibility', driver: 'NVIDIA', seenIn: '580.178.04' },
  test: 'e2e/use-a-gpu/contexts.test.ts: contexts take turns inside begin and end',
  wrapEntryPoints(gl) {
    let held: [call: Call, args: unknown[]][] | undefined;

    function release(): void {
      for (const [call, args] of held ?? []) call(...args);
      held = undefined;
    }

    const allowed = commandsWhere(({ name, flags }) => flags.has('vertex') && name in gl);
    return {
      ...wrapEach(gl, allowed, (call) => (...args) => {
        if (!held) return call(...args);
        if (held.push([call, args.map(kept)]) > MAX_HELD_CALLS) release();
        return undefined;
      }),
      begin(mode) {
        release();
        held = [[gl.begin as Call, [mode]]];
      },
      end() {
        release();
        gl.end();
      },
    };
  },
};
