// EGL's fences. Only `eglClientWaitSync` with a timeout waits for one.
import * as encode from '#protocol/generated/encoders';
import type { Fence } from '../../state/fences.js';
import type { NativeContext } from '../state/context.js';
import { answer, newHandle, raise, type EglCaller, type EglSync } from './display.js';
import { EGL } from './enums.js';

/** A fence of GL's, without a name that the program could use. Where GL has none, a reply stands for its signal. */
function placeFence({ client }: NativeContext): Fence {
  const { writer, stream, names, shareGroup } = client;
  if (client.state.profile !== 'es' && !client.isInBegin) return shareGroup.placeFence();
  const name = names.sync.next();
  const fence = shareGroup.fences.add(name);
  shareGroup.fences.byName.delete(name);
  encode.roundTrip(writer);
  stream.overhear(() => shareGroup.fences.signal(name)).catch(() => undefined);
  return fence;
}

/** A lost context signals its fences too. */
const isSignalled = ({ fence, stream }: EglSync): boolean => fence.isSignalled || stream.failure !== undefined;

const find = ({ display }: EglCaller, handle: number): EglSync => display.syncs.get(handle) ?? raise(EGL.BAD_PARAMETER);

export const SYNC_FUNCTIONS = {
  createSync({ program, display, context }: EglCaller, type: number, list: number, bytes: number): number {
    if (type !== EGL.SYNC_FENCE) raise(EGL.BAD_PARAMETER);
    if (program.memory.attributes(list, EGL.NONE, bytes).size > 0) raise(EGL.BAD_ATTRIBUTE);
    if (!context || !display.contexts.has(context.id)) raise(EGL.BAD_MATCH);
    const handle = newHandle();
    display.syncs.set(handle, { fence: placeFence(context), stream: context.client.stream });
    return handle;
  },

  eglDestroySync: (caller: EglCaller, handle: number): boolean =>
    caller.display.syncs.delete(handle) || raise(EGL.BAD_PARAMETER),

  async eglClientWaitSync(caller: EglCaller, handle: number, _flags: number, nanoseconds: number): Promise<number> {
    const sync = find(caller, handle);
    if (!isSignalled(sync))
      await sync.stream.waitFor(() => isSignalled(sync), nanoseconds / 1e6).catch(() => undefined);
    return isSignalled(sync) ? EGL.CONDITION_SATISFIED : EGL.TIMEOUT_EXPIRED;
  },

  /** The server runs all of a program's contexts in one order, and so does the GPU. */
  eglWaitSync(caller: EglCaller, handle: number, flags: number): boolean {
    find(caller, handle);
    if (flags !== 0) raise(EGL.BAD_PARAMETER);
    return caller.context ? true : raise(EGL.BAD_MATCH);
  },

  getSyncAttrib(caller: EglCaller, handle: number, attribute: number, to: number, bytes: number): boolean {
    const values: Record<number, number> = {
      [EGL.SYNC_TYPE]: EGL.SYNC_FENCE,
      [EGL.SYNC_CONDITION]: EGL.SYNC_PRIOR_COMMANDS_COMPLETE,
      [EGL.SYNC_STATUS]: isSignalled(find(caller, handle)) ? EGL.SIGNALED : EGL.UNSIGNALED,
    };
    return answer(caller, to, values[attribute], bytes);
  },
};
