// Follows a context's query objects by GL's rules (OpenGL 3.3, sections 2.14 and 5.1). A call that fails changes nothing.
import * as GL from '#protocol/gl/enums';
import {
  OCCLUSION_TARGETS,
  QUERY_RESULT_TOPIC,
  queryPoint,
  QueryResult,
  STREAM_TARGETS,
} from '#protocol/state/queries';
import { QueryResults, type EndedQuery } from '../state/query-results.js';
import type { Context } from './context.js';

interface QueryObject {
  readonly name: number;
  /** 0 until its first use. */
  target: number;
  /** Absent before its first end, and while it is active. */
  run?: EndedQuery | undefined;
}

/** The targets that `createQueries` takes on every driver. */
const CORE_TARGETS: readonly number[] = [...OCCLUSION_TARGETS, ...STREAM_TARGETS, GL.TIME_ELAPSED, GL.TIMESTAMP];

const slotOf = (target: number, index: number): number =>
  queryPoint(OCCLUSION_TARGETS.includes(target) ? GL.SAMPLES_PASSED : target, index);

/** Its methods are for commands that run now, and have just been written. */
export class QueryObjects {
  /** False with a server that sends no results, and after a call whose outcome the client cannot tell. */
  isKnown: boolean;
  /** The queries that ended up to this sequence number count as available, though their results may be on the way. */
  finishedThrough = 0;
  /** The names given to `beginConditionalRender` since the last `endConditionalRender`. */
  readonly conditions = new Set<number>();

  /** By target. */
  private readonly counterBits: Readonly<Record<number, number>>;
  private readonly byName = new Map<number, QueryObject>();
  /** By `slotOf`. */
  private readonly active = new Map<number, QueryObject>();
  private readonly results = new QueryResults();
  private stopListening: (() => void) | undefined;

  constructor(private readonly context: Context) {
    const targets = context.identity.constants?.queryTargets;
    this.isKnown = targets !== undefined;
    this.counterBits = targets ?? {};
  }

  generate(names: readonly number[]): void {
    for (const name of names) this.byName.set(name, { name, target: 0 });
  }

  create(target: number, names: readonly number[]): void {
    if (!this.hasTarget(target)) return;
    if (!CORE_TARGETS.includes(target)) this.isKnown = false;
    for (const name of names) this.byName.set(name, { name, target });
  }

  delete(name: number): void {
    const run = this.byName.get(name)?.run;
    if (run) this.results.forget(run);
    this.byName.delete(name);
  }

  begin(target: number, name: number, index = 0): void {
    if (target === GL.TIMESTAMP || !this.hasTarget(target, index)) return;
    const other = this.active.get(slotOf(target, index));
    // Mesa ends an active query that is deleted, and the specification does not. A condition may not have taken effect.
    if ((other && !this.exists(other)) || this.conditions.has(name)) this.isKnown = false;
    const query = !other && this.restart(name, target);
    if (query) this.active.set(slotOf(target, index), query);
  }

  end(target: number, index = 0): void {
    const query = this.active.get(slotOf(target, index));
    if (query?.target !== target) return;
    this.active.delete(slotOf(target, index));
    if (this.exists(query)) this.expectResult(query);
  }

  /** For `queryCounter`. */
  count(name: number, target: number): void {
    const query = target === GL.TIMESTAMP && this.hasTarget(target) && this.restart(name, target);
    if (query) this.expectResult(query);
  }

  isQuery(name: number): boolean {
    return Boolean(this.byName.get(name)?.target);
  }

  /** `getQueryiv`. Undefined where that is an error. */
  parameter(target: number, pname: number, index = 0): number | undefined {
    if (!this.hasTarget(target, index)) return undefined;
    if (pname === GL.QUERY_COUNTER_BITS && this.context.state.profile !== 'es') return this.counterBits[target];
    if (pname !== GL.CURRENT_QUERY || target === GL.TIMESTAMP) return undefined;
    const query = this.active.get(slotOf(target, index));
    return query?.target === target && this.exists(query) ? query.name : 0;
  }

  /** Undefined where it is an error to ask for a result. */
  lastRun(name: number): EndedQuery | undefined {
    return this.byName.get(name)?.run;
  }

  close(): void {
    this.stopListening?.();
  }

  private hasTarget(target: number, index = 0): boolean {
    if (index === 0) return target in this.counterBits;
    const [streams = 1] = this.context.identity.constants?.values(GL.MAX_VERTEX_STREAMS, 'int') ?? [];
    return index < streams && STREAM_TARGETS.includes(target) && this.hasTarget(target);
  }

  private exists(query: QueryObject): boolean {
    return this.byName.get(query.name) === query;
  }

  private restart(name: number, target: number): QueryObject | undefined {
    if (name !== 0 && !this.byName.has(name) && this.context.state.profile === 'compatibility') this.generate([name]);
    const query = this.byName.get(name);
    if (!query || (query.target !== 0 && query.target !== target)) return undefined;
    // It may be active for another vertex stream.
    for (const active of this.active.values()) if (active === query) return undefined;
    if (query.run) this.results.forget(query.run);
    return Object.assign(query, { target, run: undefined });
  }

  private expectResult(query: QueryObject): void {
    const { stream, name, shareGroup, state } = this.context;
    const receive = (result: QueryResult): void => this.results.receive(result);
    this.stopListening ??= stream.listen(QUERY_RESULT_TOPIC, QueryResult, receive, { context: name });
    this.results.expect((query.run = { ended: 0, result: undefined }), stream.writer.records);
    // A result shows that the GPU has got this far, so a program may then read what it wrote. OpenGL ES 2.0 has no fences.
    if ((state.isLater || state.profile !== 'es') && shareGroup.mayOweReadableMappings)
      query.run.fence = shareGroup.placeFence();
  }
}
