// Refuses a draw whose pipeline has samplers of two targets on texture unit 0, as GL demands. Mesa checks the other units.
import * as GL from '#protocol/gl/enums';
import { invalidOperation } from '#protocol/gl/errors';
import type { Calls } from '#protocol/generated/decoders';
import type { Context } from '../context/opengl/context.js';
import { activeVariable } from '../context/opengl/program-queries.js';
import type { Call } from '../context/plain-calls.js';
import { commandsWhere, type Workaround } from './workaround.js';

interface Sampler {
  readonly location: number;
  readonly target: string;
}

/** By a sampler's type, the part of its name that tells the target. */
const TARGETS = new Map<unknown, string>(
  Object.entries(GL).flatMap(([name, type]) => {
    const target = /^(?:UNSIGNED_)?(?:INT_)?SAMPLER_((?:\dD|CUBE|BUFFER).*?)(?:_SHADOW)?(?:_ARB|_EXT|_OES)?$/.exec(
      name,
    )?.[1];
    return target ? [[type, target] as const] : [];
  }),
);

/** Each stage, with the property that says whether it uses a uniform. */
const STAGES = [
  [GL.VERTEX_SHADER, GL.REFERENCED_BY_VERTEX_SHADER],
  [GL.TESS_CONTROL_SHADER, GL.REFERENCED_BY_TESS_CONTROL_SHADER],
  [GL.TESS_EVALUATION_SHADER, GL.REFERENCED_BY_TESS_EVALUATION_SHADER],
  [GL.GEOMETRY_SHADER, GL.REFERENCED_BY_GEOMETRY_SHADER],
  [GL.FRAGMENT_SHADER, GL.REFERENCED_BY_FRAGMENT_SHADER],
  [GL.COMPUTE_SHADER, GL.REFERENCED_BY_COMPUTE_SHADER],
] as const;

/** By the driver's program and the stage's property, until the next link in any context. */
const knownSamplers = new Map<string, Sampler[]>();

function samplersOf(context: Context, program: number, referencedBy: number): Sampler[] {
  const { gl, get } = context;
  const key = `${program} ${referencedBy}`;
  if (knownSamplers.has(key)) return knownSamplers.get(key)!;
  const properties = Uint32Array.of(GL.TYPE, GL.LOCATION, referencedBy);
  const length = get.first((out) => gl.getProgramiv(program, GL.ACTIVE_UNIFORMS, out));
  const samplers = Array.from({ length }).flatMap((_, index) => {
    const values = new Int32Array(properties.length);
    gl.getProgramResourceiv(program, GL.UNIFORM, index, values.length, properties, values.length, null, values);
    const [type = 0, location = 0, isUsed] = values;
    const target = TARGETS.get(type);
    if (!target || !isUsed) return [];
    const { name } = activeVariable(context, gl.getActiveUniform, program, index, GL.ACTIVE_UNIFORM_MAX_LENGTH)!;
    // No query tells which elements of an array are read, and a program may leave the others on unit 0.
    return name.includes('[') ? [] : { location, target };
  });
  knownSamplers.set(key, samplers);
  return samplers;
}

function hasClash(context: Context): boolean {
  const { gl, get, errors } = context;
  const targets = new Set<string>();
  errors.quietly(() => {
    const pipeline = get.integer(GL.CURRENT_PROGRAM) === 0 ? get.integer(GL.PROGRAM_PIPELINE_BINDING) : 0;
    for (const [stage, referencedBy] of pipeline === 0 ? [] : STAGES) {
      const program = get.first((out) => gl.getProgramPipelineiv(pipeline, stage, out));
      for (const { location, target } of program === 0 ? [] : samplersOf(context, program, referencedBy))
        if (get.first((out) => gl.getUniformiv(program, location, out)) === 0) targets.add(target);
    }
  });
  return targets.size > 1;
}

export const pipelineSamplerClash: Workaround = {
  name: 'pipeline-sampler-clash',
  fault: "llvmpipe's compiler crashes if a pipeline has samplers of two targets on unit 0, which Mesa lets through",
  appliesTo: { api: 'opengl', driver: 'Mesa', backEnd: 'llvmpipe', seenIn: '22.3.6' },
  test: 'e2e/fuzz/findings.test.ts: a pipeline with samplers of two targets on unit 0 does not draw',
  wrapCalls(calls, context) {
    if (!context.state.isLater) return {};
    let hasPipeline = false;
    const draws = commandsWhere(
      ({ flags }) => flags.has('draws') || flags.has('readsArrays') || (flags.has('captured') && !flags.has('vertex')),
    ).map((name) => {
      const call = calls[name as keyof Calls] as Call;
      const checked: Call = (...args) => {
        if (hasPipeline && hasClash(context)) throw invalidOperation('samplers of two types have texture unit 0');
        return call(...args);
      };
      return [name, checked] as const;
    });
    return {
      ...Object.fromEntries(draws),
      // The client takes even a refused primitive as open. So the driver refuses it, for a pipeline that has no stage.
      begin(mode) {
        if (!hasPipeline || !hasClash(context)) return calls.begin(mode);
        const { gl, get, primitive } = context;
        const [bound, empty] = [get.integer(GL.PROGRAM_PIPELINE_BINDING), new Uint32Array(1)];
        gl.genProgramPipelines(1, empty);
        gl.bindProgramPipeline(empty[0]!);
        try {
          calls.begin(mode);
        } finally {
          primitive.whenClosed(() => (gl.bindProgramPipeline(bound), gl.deleteProgramPipelines(1, empty)));
        }
      },
      bindProgramPipeline(pipeline) {
        calls.bindProgramPipeline(pipeline);
        hasPipeline = context.get.integer(GL.PROGRAM_PIPELINE_BINDING) !== 0;
      },
      linkProgram: (program) => (knownSamplers.clear(), calls.linkProgram(program)),
      createShaderProgramv: (...args) => (knownSamplers.clear(), calls.createShaderProgramv(...args)),
    };
  },
};
