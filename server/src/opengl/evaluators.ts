// Handlers for the queries of evaluators, whose answers are as long as the map that they ask about.
import * as GL from '#protocol/enums';
import { invalidEnum } from '#protocol/errors';
import type { Calls } from '#protocol/generated/decoders';
import { mapComponents } from '#protocol/table/counts';
import type { EntryPoints } from '../drivers/entry-points.js';
import type { Context } from './context.js';

export function evaluatorHandlers({ gl, answers }: Context): Pick<Calls, `getMap${'d' | 'f' | 'i'}v`> {
  function countOf(target: number, query: number): number {
    const components = mapComponents(target);
    if (!components) throw invalidEnum('evaluator', target);
    const dimensions = target >= GL.MAP2_COLOR_4 ? 2 : 1;
    if (query !== GL.COEFF) return query === GL.DOMAIN ? 2 * dimensions : dimensions;
    const orders = answers.values('int', dimensions, (out) => gl.getMapiv(target, GL.ORDER, out)) ?? [];
    return orders.reduce((a, b) => a * b, components);
  }

  const mapQuery =
    (type: 'double' | 'float' | 'int', ask: EntryPoints['getMapfv']): Calls['getMapfv'] =>
    (target, query) =>
      answers.values(type, countOf(target, query), (out) => ask(target, query, out));

  return {
    getMapdv: mapQuery('double', gl.getMapdv),
    getMapfv: mapQuery('float', gl.getMapfv),
    getMapiv: mapQuery('int', gl.getMapiv),
  };
}
