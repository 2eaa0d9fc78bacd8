// Marks in the stream of the current context's commands. They are EGL's fences, so no GL state or error sees them.
import type { EglLibrary } from './egl.js';

const EXTENSIONS = 0x3055;
const SYNC_FENCE = 0x30f9;
const FOREVER = 2n ** 64n - 1n;

export interface Marks {
  /** Has the driver start on all commands so far. Returns what waits for them, to be called once. */
  place(): () => void;
}

/** On a display without fences, nothing waits. */
export function createMarks(egl: EglLibrary, display: bigint | null, flush: () => void): Marks {
  const hasFences = egl.queryString(display, EXTENSIONS)?.includes('EGL_KHR_fence_sync');
  return {
    place() {
      const sync = hasFences ? egl.createSyncKHR(display, SYNC_FENCE, null) : null;
      flush();
      return () => {
        if (!sync) return;
        egl.clientWaitSyncKHR(display, sync, 0, FOREVER);
        egl.destroySyncKHR(display, sync);
      };
    },
  };
}
