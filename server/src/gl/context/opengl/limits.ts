// Reads the driver's limits, which go to the client with the welcome.
import * as GL from '#protocol/gl/enums';
import type { ProfileConstants } from '#protocol/gl/profiles';
import { count } from '#protocol/notation/counts';
import { MAX_CLIENT_ATTRIB_STACK_DEPTH } from '#protocol/state/client-attribs';
import { MAX_LIST_NESTING } from '#protocol/state/lists';
import { QUERY_TARGETS } from '#protocol/state/queries';
import {
  MAX_RELATIVE_OFFSET,
  MAX_STRIDE,
  MAX_TEXTURE_COORDS,
  MAX_VERTEX,
  MAX_VERTEX_ATTRIBS,
} from '#protocol/state/vertex-array';
import type { EntryPoints } from '../../driver/entry-points.js';

/** These are the renderer's, in the profiles that have them. */
const OWN_LIMITS: Partial<Record<number, number>> = {
  [GL.MAX_TEXTURE_COORDS]: MAX_TEXTURE_COORDS,
  [GL.MAX_VERTEX_ATTRIBS]: MAX_VERTEX_ATTRIBS,
  [GL.MAX_VERTEX_ATTRIB_BINDINGS]: MAX_VERTEX_ATTRIBS,
  [GL.MAX_VERTEX_ATTRIB_RELATIVE_OFFSET]: MAX_RELATIVE_OFFSET,
  [GL.MAX_VERTEX_ATTRIB_STRIDE]: MAX_STRIDE,
  [GL.MAX_CLIENT_ATTRIB_STACK_DEPTH]: MAX_CLIENT_ATTRIB_STACK_DEPTH,
  [GL.MAX_LIST_NESTING]: MAX_LIST_NESTING,
  [GL.NUM_SHADER_BINARY_FORMATS]: 0,
  // A binary from a client would be native code to some drivers.
  [GL.NUM_PROGRAM_BINARY_FORMATS]: 0,
};

/** A program sets the first, and the imaging layer answers the second. */
const NOT_BOUNDS: readonly number[] = [GL.MIN_SAMPLE_SHADING_VALUE_ARB, GL.MAX_COLOR_MATRIX_STACK_DEPTH];
/** All other state that is named MAX_… or MIN_… is constant. */
const BOUNDS = Object.entries(GL).flatMap(([name, value]) =>
  /^(MAX|MIN)_/.test(name) && !NOT_BOUNDS.includes(value as number) ? (value as number) : [],
);

// prettier-ignore
const LIMITS: ReadonlySet<number> = new Set([
  ...BOUNDS, GL.ALIASED_LINE_WIDTH_RANGE, GL.ALIASED_POINT_SIZE_RANGE, GL.LINE_WIDTH_GRANULARITY, GL.LINE_WIDTH_RANGE,
  GL.POINT_SIZE_GRANULARITY, GL.POINT_SIZE_RANGE, GL.SUBPIXEL_BITS, GL.UNIFORM_BUFFER_OFFSET_ALIGNMENT,
  GL.QUADS_FOLLOW_PROVOKING_VERTEX_CONVENTION, GL.NUM_COMPRESSED_TEXTURE_FORMATS, GL.CONTEXT_PROFILE_MASK,
  GL.SHADER_COMPILER, GL.NUM_SHADER_BINARY_FORMATS, GL.FRAGMENT_INTERPOLATION_OFFSET_BITS,
  GL.NUM_PROGRAM_BINARY_FORMATS, GL.SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT, GL.TEXTURE_BUFFER_OFFSET_ALIGNMENT,
  GL.VIEWPORT_BOUNDS_RANGE, GL.VIEWPORT_SUBPIXEL_BITS, GL.LAYER_PROVOKING_VERTEX, GL.VIEWPORT_INDEX_PROVOKING_VERTEX,
  GL.PRIMITIVE_RESTART_FOR_PATCHES_SUPPORTED, GL.MULTISAMPLE_LINE_WIDTH_RANGE, GL.MULTISAMPLE_LINE_WIDTH_GRANULARITY,
]);

/** Room for more values than any limit has. */
const MAX_VALUES = 16;

/** A limit that the context lacks is left out. The context must have no error pending, and is left with none. */
export function readLimits(gl: EntryPoints): Pick<ProfileConstants, 'integers' | 'floats'> {
  const limits: ReturnType<typeof readLimits> = { integers: {}, floats: {} };
  const [integers, floats] = [new BigInt64Array(MAX_VALUES), new Float32Array(MAX_VALUES)];
  for (const pname of LIMITS) {
    gl.getInteger64v(pname, integers);
    if (gl.getError() !== GL.NO_ERROR) continue;
    const own = pname === GL.MAX_ELEMENT_INDEX ? Math.min(Number(integers[0]), MAX_VERTEX - 1) : OWN_LIMITS[pname];
    limits.integers[pname] = own === undefined ? Array.from(integers.subarray(0, count(pname)), Number) : [own];
    gl.getFloatv(pname, floats);
    const exact = [...floats.subarray(0, count(pname))];
    if (!exact.every(Number.isInteger)) limits.floats[pname] = exact;
  }
  const formats = new Int32Array(limits.integers[GL.NUM_COMPRESSED_TEXTURE_FORMATS]![0]!);
  if (formats.length > 0) gl.getIntegerv(GL.COMPRESSED_TEXTURE_FORMATS, formats);
  limits.integers[GL.COMPRESSED_TEXTURE_FORMATS] = [...formats];
  if (limits.integers[GL.NUM_SHADER_BINARY_FORMATS]) limits.integers[GL.SHADER_BINARY_FORMATS] = [];
  if (limits.integers[GL.NUM_PROGRAM_BINARY_FORMATS]) limits.integers[GL.PROGRAM_BINARY_FORMATS] = [];
  return limits;
}

/** The limits that have a value for each dimension. The context must have no error pending, and is left with none. */
export function readIndexedLimits(gl: EntryPoints): Record<string, number[]> {
  const limits: Record<string, number[]> = {};
  const value = new Int32Array(1);
  for (const pname of [GL.MAX_COMPUTE_WORK_GROUP_COUNT, GL.MAX_COMPUTE_WORK_GROUP_SIZE]) {
    gl.getIntegeri_v(pname, 0, value);
    if (gl.getError() !== GL.NO_ERROR) continue;
    limits[pname] = [0, 1, 2].map((index) => (gl.getIntegeri_v(pname, index, value), value[0]!));
  }
  return limits;
}

export function readPrecisions(gl: EntryPoints): ProfileConstants['precisions'] {
  const precisions: ProfileConstants['precisions'] = {};
  const [range, bits] = [new Int32Array(2), new Int32Array(1)];
  for (const shader of [GL.VERTEX_SHADER, GL.FRAGMENT_SHADER]) {
    for (let precision = GL.LOW_FLOAT; precision <= GL.HIGH_INT; precision++) {
      gl.getShaderPrecisionFormat(shader, precision, range, bits);
      precisions[`${shader} ${precision}`] = [...range, ...bits];
    }
  }
  return precisions;
}

/** OpenGL ES has no QUERY_COUNTER_BITS, and its targets get 0. */
export function readQueryTargets(gl: EntryPoints, isES: boolean): ProfileConstants['queryTargets'] {
  const targets: Record<number, number> = {};
  const value = new Int32Array(1);
  for (const target of QUERY_TARGETS) {
    gl.getQueryiv(target, isES ? GL.CURRENT_QUERY : GL.QUERY_COUNTER_BITS, value);
    if (gl.getError() === GL.NO_ERROR) targets[target] = value[0]!;
  }
  return targets;
}
