// Handlers for shaders, programs and their uniforms.
import * as GL from '#protocol/gl/enums';
import { invalidEnum } from '#protocol/gl/errors';
import type { Calls } from '#protocol/generated/decoders';
import { lackingEnum } from '#protocol/gl/profiles';
import { hasStage, STAGE_BITS } from '#protocol/state/stages';
import type { EntryPoints } from '../driver/entry-points.js';
import type { Pointer } from '#protocol/notation/c-signature';
import type { Context } from '../context/opengl/context.js';
import type { PlainCalls } from '../context/plain-calls.js';
import { activeVariable, querySize, type ParameterQuery } from '../context/opengl/program-queries.js';

// prettier-ignore
type Handled =
  | `${'create' | 'delete'}${'Shader' | 'Program'}` | 'shaderSource' | 'getShaderSource' | `get${'Shader' | 'Program'}InfoLog`
  | 'getAttachedShaders' | `getActive${'Attrib' | 'Uniform' | 'UniformName' | 'Uniformsiv' | 'UniformBlockName' | 'UniformBlockiv'}`
  | 'getUniformIndices' | `getUniform${'d' | 'f' | 'i' | 'ui'}v` | 'transformFeedbackVaryings' | 'getTransformFeedbackVarying'
  | `${'deleteObject' | 'getHandle' | 'getInfoLog' | 'getAttachedObjects'}ARB` | 'getShaderPrecisionFormat' | 'createShaderProgramv'
  | 'getProgramiv';

/** The largest uniform is a 4×4 matrix of doubles. */
const MAX_UNIFORM_WORDS = 32;
/** Objects whose deletion is pending are checked again when their number has doubled and grown by this many. */
const RECHECK_STEP = 64;

type TextQuery = (object: number, size: number, length: Pointer, out: Pointer) => void;

export function shaderHandlers(context: Context, plain: PlainCalls): Pick<Calls, Handled> {
  const { gl, get, errors } = context;
  const names = context.names.program;
  const { inDriver } = context.shareGroup;
  const pendingDeletion = new Set<number>();
  let nextRecheck = RECHECK_STEP;

  /** A deleted shader or program keeps its name for as long as it is attached or current. */
  function remove(name: number, destroy: (object: number) => void): void {
    if (!errors.succeeds(() => destroy(names.driver(name)))) return;
    pendingDeletion.add(name);
    const rechecksAll = pendingDeletion.size >= nextRecheck;
    for (const each of rechecksAll ? pendingDeletion : [name]) {
      if (gl.isShader(names.driver(each)) || gl.isProgram(names.driver(each))) continue;
      pendingDeletion.delete(each);
      names.forget(each);
    }
    if (rechecksAll) nextRecheck = 2 * pendingDeletion.size + RECHECK_STEP;
  }

  const text = (name: number, parameter: ParameterQuery, pname: number, query: TextQuery): string | null => {
    const object = names.driver(name);
    return get.text(querySize(context, parameter, object, pname), (size, out) => query(object, size, null, out));
  };

  const indexedName =
    (query: EntryPoints['getActiveUniformName'], maxLength: number): Calls['getActiveUniformName'] =>
    (program, index) =>
      text(program, gl.getProgramiv, maxLength, (object, size, length, out) => query(object, index, size, length, out));

  const variable =
    (query: EntryPoints['getActiveAttrib'], maxLength: number): Calls['getActiveAttrib'] =>
    (program, index) =>
      activeVariable(context, query, names.driver(program), index, maxLength);

  function attached(name: number): number[] | null {
    const program = names.driver(name);
    const count = querySize(context, gl.getProgramiv, program, GL.ATTACHED_SHADERS);
    return (
      get
        .values('uint', count, (out) => gl.getAttachedShaders(program, count, null, out))
        ?.map((shader) => names.client(shader)) ?? null
    );
  }

  /** No query gives a location's type. The driver fills an array of 0s and one of -1s: it wrote the part that agrees. */
  const uniform =
    (type: 'double' | 'float' | 'int' | 'uint', query: ParameterQuery): Calls['getUniformfv'] =>
    (name, location) => {
      const program = names.driver(name);
      const zeros = new Int32Array(2 * MAX_UNIFORM_WORDS);
      const ones = zeros.map(() => -1);
      errors.quietly(() => [zeros, ones].forEach((out) => query(program, location, out)));
      const words = zeros.findIndex((value, i) => value !== ones[i]);
      return get.values(type, type === 'double' ? words >> 1 : words, (out) => query(program, location, out));
    };

  function checkStage(type: number): void {
    const { kind } = context.identity;
    if (hasStage(kind, type) !== false) return;
    throw STAGE_BITS.has(type) ? lackingEnum(kind, 'type of shader', type) : invalidEnum('type of shader', type);
  }

  return {
    createShader(type, shader) {
      checkStage(type);
      names.create(Uint32Array.of(shader), (_, made) => (made[0] = inDriver.noteNewProgram(gl.createShader(type))));
    },
    createProgram: (program) =>
      names.create(Uint32Array.of(program), (_, made) => (made[0] = inDriver.noteNewProgram(gl.createProgram()))),
    createShaderProgramv(type, sources, program) {
      checkStage(type);
      const create = (): number => inDriver.noteNewProgram(gl.createShaderProgramv(type, sources.length, sources));
      names.create(Uint32Array.of(program), (_, made) => (made[0] = create()));
    },
    deleteShader: (shader) => remove(shader, gl.deleteShader),
    deleteProgram: (program) => remove(program, gl.deleteProgram),
    deleteObjectARB: (object) => remove(object, gl.deleteObjectARB),
    shaderSource: (shader, source) => gl.shaderSource(names.driver(shader), 1, [source], null),
    transformFeedbackVaryings: (program, varyings, mode) =>
      gl.transformFeedbackVaryings(names.driver(program), varyings.length, varyings, mode),

    getShaderPrecisionFormat(shader, precision) {
      const format = context.identity.constants.precision(shader, precision);
      if (format) return format;
      throw shader === GL.VERTEX_SHADER || shader === GL.FRAGMENT_SHADER
        ? invalidEnum('precision', precision)
        : invalidEnum('type of shader', shader);
    },
    // No binary format is offered.
    getProgramiv: (program, pname) =>
      pname === GL.PROGRAM_BINARY_LENGTH
        ? plain.getProgramiv(program, GL.LINK_STATUS) && [0]
        : plain.getProgramiv(program, pname),
    getShaderSource: (shader) => text(shader, gl.getShaderiv, GL.SHADER_SOURCE_LENGTH, gl.getShaderSource),
    getShaderInfoLog: (shader) => text(shader, gl.getShaderiv, GL.INFO_LOG_LENGTH, gl.getShaderInfoLog),
    getProgramInfoLog: (program) => text(program, gl.getProgramiv, GL.INFO_LOG_LENGTH, gl.getProgramInfoLog),
    getInfoLogARB: (object) => text(object, gl.getObjectParameterivARB, GL.INFO_LOG_LENGTH, gl.getInfoLogARB),
    getHandleARB: (pname) => names.client(gl.getHandleARB(pname)),
    getAttachedShaders: attached,
    getAttachedObjectsARB: attached,

    getActiveAttrib: variable(gl.getActiveAttrib, GL.ACTIVE_ATTRIBUTE_MAX_LENGTH),
    getActiveUniform: variable(gl.getActiveUniform, GL.ACTIVE_UNIFORM_MAX_LENGTH),
    getTransformFeedbackVarying: variable(gl.getTransformFeedbackVarying, GL.TRANSFORM_FEEDBACK_VARYING_MAX_LENGTH),
    getActiveUniformName: indexedName(gl.getActiveUniformName, GL.ACTIVE_UNIFORM_MAX_LENGTH),
    getActiveUniformBlockName: indexedName(gl.getActiveUniformBlockName, GL.ACTIVE_UNIFORM_BLOCK_MAX_NAME_LENGTH),
    getUniformIndices: (program, uniforms) =>
      get.values('uint', uniforms.length, (out) =>
        gl.getUniformIndices(names.driver(program), uniforms.length, uniforms, out),
      ),
    getActiveUniformsiv: (program, count, indices, pname) =>
      get.values('int', indices.length, (out) =>
        gl.getActiveUniformsiv(names.driver(program), count, indices, pname, out),
      ),
    getActiveUniformBlockiv(program, block, pname) {
      const query: ParameterQuery = (object, name, out) => gl.getActiveUniformBlockiv(object, block, name, out);
      const object = names.driver(program);
      const isList = pname === GL.UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES;
      const count = isList ? querySize(context, query, object, GL.UNIFORM_BLOCK_ACTIVE_UNIFORMS) : 1;
      return get.values('int', count, (out) => query(object, pname, out));
    },
    getUniformdv: uniform('double', gl.getUniformdv),
    getUniformfv: uniform('float', gl.getUniformfv),
    getUniformiv: uniform('int', gl.getUniformiv),
    getUniformuiv: uniform('uint', gl.getUniformuiv),
  };
}
