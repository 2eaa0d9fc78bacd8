// Which buffer targets a context has, and the binding points of the indexed ones.
import * as GL from '../gl/enums.js';
import { invalidEnum, invalidValue, type Verdict } from '../gl/errors.js';
import { isLater, lackingEnum, type Edition } from '../gl/profiles.js';
import type { Limits } from '../connection/control.js';

/** The targets of OpenGL 3.3. */
// prettier-ignore
const BUFFER_TARGETS: readonly number[] = [
  GL.ARRAY_BUFFER, GL.ELEMENT_ARRAY_BUFFER, GL.PIXEL_PACK_BUFFER, GL.PIXEL_UNPACK_BUFFER, GL.COPY_READ_BUFFER,
  GL.COPY_WRITE_BUFFER, GL.TEXTURE_BUFFER, GL.TRANSFORM_FEEDBACK_BUFFER, GL.UNIFORM_BUFFER,
];

const ES_BUFFER_TARGETS: readonly number[] = [GL.ARRAY_BUFFER, GL.ELEMENT_ARRAY_BUFFER];

/** The targets of OpenGL 4, each with the first version of OpenGL ES that has it. */
const LATER_BUFFER_TARGETS: ReadonlyMap<number, string | undefined> = new Map([
  [GL.DRAW_INDIRECT_BUFFER, '3.1'],
  [GL.QUERY_BUFFER, undefined],
]);

/** The indexed targets whose buffers shaders can write. */
export const WRITABLE_TARGETS: readonly number[] = [GL.SHADER_STORAGE_BUFFER, GL.ATOMIC_COUNTER_BUFFER];

export function hasBufferTarget(edition: Edition, limits: Limits, target: number): boolean {
  const isES = edition.profile === 'es';
  if (!isLater(edition)) return (isES ? ES_BUFFER_TARGETS : BUFFER_TARGETS).includes(target);
  if (WRITABLE_TARGETS.includes(target)) return bindingPointCount(limits, target) > 0;
  // A driver with storage buffers has compute shaders.
  if (target === GL.DISPATCH_INDIRECT_BUFFER) return bindingPointCount(limits, GL.SHADER_STORAGE_BUFFER) > 0;
  if (!LATER_BUFFER_TARGETS.has(target)) return BUFFER_TARGETS.includes(target);
  const since = LATER_BUFFER_TARGETS.get(target);
  return !isES || (since !== undefined && since <= edition.version);
}

export function checkBufferTarget(edition: Edition, limits: Limits, target: number): Verdict {
  if (hasBufferTarget(edition, limits, target)) return undefined;
  const all = [...BUFFER_TARGETS, ...WRITABLE_TARGETS, GL.DISPATCH_INDIRECT_BUFFER, ...LATER_BUFFER_TARGETS.keys()];
  if (!isLater(edition) && all.includes(target)) return lackingEnum(edition, 'buffer target', target);
  return invalidEnum('buffer target', target);
}

/** 0 for a target that is not indexed. */
export function bindingPointCount(limits: Limits, target: number): number {
  if (target === GL.UNIFORM_BUFFER) return limits.maxUniformBufferBindings;
  if (target === GL.TRANSFORM_FEEDBACK_BUFFER) return limits.maxFeedbackBufferBindings;
  if (target === GL.SHADER_STORAGE_BUFFER) return limits.maxStorageBufferBindings ?? 0;
  return target === GL.ATOMIC_COUNTER_BUFFER ? (limits.maxAtomicCounterBufferBindings ?? 0) : 0;
}

/** For the range that a binding point of `target` is given. */
export function checkBoundRange(limits: Limits, target: number, offset: number, size: number): Verdict {
  const isFeedback = target === GL.TRANSFORM_FEEDBACK_BUFFER;
  const ofStorage = target === GL.SHADER_STORAGE_BUFFER ? limits.storageBufferOffsetAlignment : undefined;
  const alignment = target === GL.UNIFORM_BUFFER ? limits.uniformBufferOffsetAlignment : (ofStorage ?? 4);
  if (size <= 0 || (isFeedback && size % 4 !== 0)) return invalidValue(`a range cannot have the size ${size}`);
  if (offset >= 0 && offset % alignment === 0) return undefined;
  return invalidValue(`the offset ${offset} is not a multiple of ${alignment}`);
}
