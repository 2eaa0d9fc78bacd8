// Answers VALIDATE_STATUS with FALSE for a program that has not been validated.
import * as GL from '#protocol/gl/enums';
import type { Workaround } from './workaround.js';

/** The names of each share group's validated programs. */
const validatedIn = new WeakMap<object, Set<number>>();

export const validatedByLink: Workaround = {
  name: 'validated-by-link',
  fault: "NVIDIA's linkProgram sets VALIDATE_STATUS, which GL leaves to validateProgram",
  appliesTo: { api: 'opengl', driver: 'NVIDIA', seenIn: '580.178.04' },
  test: 'e2e/use-a-gpu/contexts.test.ts: a program is not valid until it has been validated',
  wrapCalls(calls, { shareGroup }) {
    const validated = validatedIn.get(shareGroup) ?? new Set();
    validatedIn.set(shareGroup, validated);

    const corrected =
      (query: typeof calls.getProgramiv): typeof calls.getProgramiv =>
      (program, pname) => {
        const values = query(program, pname);
        return values && pname === GL.VALIDATE_STATUS && !validated.has(program) ? [GL.FALSE] : values;
      };

    return {
      createProgram(program) {
        calls.createProgram(program);
        validated.delete(program);
      },
      createShaderProgramv(type, sources, program) {
        calls.createShaderProgramv(type, sources, program);
        validated.delete(program);
      },
      validateProgram(program) {
        calls.validateProgram(program);
        validated.add(program);
      },
      getProgramiv: corrected(calls.getProgramiv),
      getObjectParameterivARB: corrected(calls.getObjectParameterivARB),
      getObjectParameterfvARB: corrected(calls.getObjectParameterfvARB),
    };
  },
};
