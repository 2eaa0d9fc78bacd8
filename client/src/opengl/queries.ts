// The methods for query objects. The server sends each result without being asked.
import * as GL from '#protocol/gl/enums';
import { hex, invalidOperation } from '#protocol/gl/errors';
import * as encode from '#protocol/generated/encoders';
import { checkResultPlace, RESULT_FORMS, type ResultQuestion } from '#protocol/state/queries';
import type { Question } from '../connection/local-answers.js';
import * as replies from '../connection/replies.js';
import { resultOf, type EndedQuery } from '../state/query-results.js';
import * as check from './checks.js';
import { Methods, type Context } from './context.js';
import { Step } from './listed-state.js';
import type { QueryObjects } from './query-objects.js';

/** A result is clamped to the type that it is read in. */
const LARGEST_RESULTS = {
  getQueryObjectiv: 2 ** 31 - 1,
  getQueryObjectuiv: 2 ** 32 - 1,
  getQueryObjecti64v: 2 ** 63,
  getQueryObjectui64v: 2 ** 64,
};

export class QueryMethods extends Methods {
  genQueries(n: number): number[] {
    const names = this.context.generateNames('genQueries', 'query', n);
    encode.genQueries(this.writer, names);
    if (!this.context.isInBegin) this.context.queries.generate(names);
    return names;
  }

  createQueries(target: number, n: number): number[] {
    const names = this.context.generateNames('createQueries', 'query', n);
    encode.createQueries(this.writer, target, names);
    if (!this.context.isInBegin) this.context.queries.create(target >>> 0, names);
    return names;
  }

  deleteQueries(queries: ArrayLike<number>): void {
    encode.deleteQueries(this.writer, queries);
    if (!this.context.isInBegin) for (const name of Array.from(queries)) this.context.queries.delete(name >>> 0);
  }

  beginQuery(target: number, id: number): void {
    this.context.names.query.claim(id);
    encode.beginQuery(this.writer, target, id);
    affected(this.context)?.begin(target >>> 0, id >>> 0);
  }

  endQuery(target: number): void {
    encode.endQuery(this.writer, target);
    affected(this.context)?.end(target >>> 0);
  }

  beginQueryIndexed(target: number, index: number, id: number): void {
    this.context.names.query.claim(id);
    encode.beginQueryIndexed(this.writer, target, index, id);
    affected(this.context)?.begin(target >>> 0, id >>> 0, index >>> 0);
  }

  endQueryIndexed(target: number, index: number): void {
    encode.endQueryIndexed(this.writer, target, index);
    affected(this.context)?.end(target >>> 0, index >>> 0);
  }

  queryCounter(id: number, target: number): void {
    this.context.names.query.claim(id);
    encode.queryCounter(this.writer, id, target);
    affected(this.context)?.count(id >>> 0, target >>> 0);
  }

  beginConditionalRender(id: number, mode: number): void {
    encode.beginConditionalRender(this.writer, id, mode);
    affected(this.context)?.conditions.add(id >>> 0);
  }

  endConditionalRender(): void {
    encode.endConditionalRender(this.writer);
    affected(this.context)?.conditions.clear();
  }

  isQuery(id: number): Promise<boolean> {
    const write = (): void => encode.isQuery(this.writer, id);
    const question = { describe: () => `isQuery(${id})`, write, read: replies.truth };
    return this.context.answer(known(this.context)?.isQuery(id >>> 0), question);
  }

  getQueryiv(target: number, pname: number): Promise<number[]> {
    const value = known(this.context)?.parameter(target >>> 0, pname >>> 0);
    return this.context.answer(value === undefined ? undefined : [value], {
      describe: () => `getQueryiv(${hex(target)}, ${hex(pname)})`,
      write: () => encode.getQueryiv(this.writer, target, pname),
      read: replies.numbers,
    });
  }

  getQueryIndexediv(target: number, index: number, pname: number): Promise<number[]> {
    const value = known(this.context)?.parameter(target >>> 0, pname >>> 0, index >>> 0);
    return this.context.answer(value === undefined ? undefined : [value], {
      describe: () => `getQueryIndexediv(${hex(target)}, ${index}, ${hex(pname)})`,
      write: () => encode.getQueryIndexediv(this.writer, target, index, pname),
      read: replies.numbers,
    });
  }

  // With an `offset`, the value goes into the buffer bound to QUERY_BUFFER.

  getQueryObjectiv(id: number, pname: number): Promise<number[]>;
  getQueryObjectiv(id: number, pname: number, offset: number): void;
  getQueryObjectiv(id: number, pname: number, offset?: number): Promise<number[]> | void {
    return getQueryObject(this.context, 'getQueryObjectiv', id, pname, offset);
  }

  getQueryObjectuiv(id: number, pname: number): Promise<number[]>;
  getQueryObjectuiv(id: number, pname: number, offset: number): void;
  getQueryObjectuiv(id: number, pname: number, offset?: number): Promise<number[]> | void {
    return getQueryObject(this.context, 'getQueryObjectuiv', id, pname, offset);
  }

  getQueryObjecti64v(id: number, pname: number): Promise<number[]>;
  getQueryObjecti64v(id: number, pname: number, offset: number): void;
  getQueryObjecti64v(id: number, pname: number, offset?: number): Promise<number[]> | void {
    return getQueryObject(this.context, 'getQueryObjecti64v', id, pname, offset);
  }

  getQueryObjectui64v(id: number, pname: number): Promise<number[]>;
  getQueryObjectui64v(id: number, pname: number, offset: number): void;
  getQueryObjectui64v(id: number, pname: number, offset?: number): Promise<number[]> | void {
    return getQueryObject(this.context, 'getQueryObjectui64v', id, pname, offset);
  }

  getQueryBufferObjectiv(id: number, buffer: number, pname: number, offset: number): void {
    storeResult(this.context, 'getQueryObjectiv', id, buffer, pname, offset);
  }

  getQueryBufferObjectuiv(id: number, buffer: number, pname: number, offset: number): void {
    storeResult(this.context, 'getQueryObjectuiv', id, buffer, pname, offset);
  }

  getQueryBufferObjecti64v(id: number, buffer: number, pname: number, offset: number): void {
    storeResult(this.context, 'getQueryObjecti64v', id, buffer, pname, offset);
  }

  getQueryBufferObjectui64v(id: number, buffer: number, pname: number, offset: number): void {
    storeResult(this.context, 'getQueryObjectui64v', id, buffer, pname, offset);
  }
}

/** The objects, if a command that a display list can hold acts on them now. One in a list is not followed. */
function affected({ listed, isInBegin, queries }: Context): QueryObjects | undefined {
  if (listed.compiling) listed.follow(Step.useQuery);
  return listed.compiling || isInBegin ? undefined : queries;
}

function known({ queries }: Context): QueryObjects | undefined {
  return queries.isKnown ? queries : undefined;
}

function getQueryObject(
  context: Context,
  command: ResultQuestion,
  id: number,
  pname: number,
  offset: number | undefined,
): Promise<number[]> | void {
  if (offset !== undefined) {
    check.whole(offset, command, 'offset');
    const buffer = context.state.bound(GL.QUERY_BUFFER);
    if (buffer) storeResult(context, command, id, buffer.name, pname, offset);
    else context.validate(command, invalidOperation('it has an offset, but no buffer is bound to QUERY_BUFFER'));
    return;
  }
  const question: Question<number[]> = {
    describe: () => `${command}(${id}, ${hex(pname)})`,
    write: () => encode[command](context.writer, id, pname),
    read: replies.numbers,
  };
  const run = context.mayAnswer ? known(context)?.lastRun(id >>> 0) : undefined;
  if (run && pname === GL.QUERY_RESULT_AVAILABLE) {
    const isAvailable = resultOf(run) !== undefined || run.ended <= context.queries.finishedThrough;
    if (isAvailable) return context.answer([GL.TRUE], question);
    return context.answerNotYet([GL.FALSE], question);
  }
  // The server refuses this name in the contexts that lack it.
  const mayBeEarly = pname === GL.QUERY_RESULT_NO_WAIT && context.state.isLater && context.state.profile !== 'es';
  if (run && mayBeEarly && resultOf(run) === undefined && run.ended > context.queries.finishedThrough)
    return context.answerNotYet([], question);
  if (!run || (pname !== GL.QUERY_RESULT && !mayBeEarly)) return context.answer(undefined, question);
  const result = (): number[] => [Math.min(run.result!, LARGEST_RESULTS[command])];
  if (resultOf(run) !== undefined) return context.answer(result(), question);
  return awaitResult(context, run, question, result);
}

function storeResult(
  context: Context,
  question: ResultQuestion,
  id: number,
  name: number,
  pname: number,
  offset: number,
): void {
  const { inBuffer, bytes } = RESULT_FORMS[question];
  const buffer = context.validateBuffer(inBuffer, context.state.named(name >>> 0));
  if (!buffer || !context.validate(inBuffer, checkResultPlace(buffer, offset, bytes))) return;
  context.mappedWrites.beforeWrite(buffer, offset, offset + bytes);
  encode[inBuffer](context.writer, id, name, pname, offset);
}

/** The pushed result is on its way, and comes before the reply. The reply is for a query that is used again meanwhile. */
function awaitResult(
  { stream, queries }: Context,
  run: EndedQuery,
  question: Question<number[]>,
  result: () => number[],
): Promise<number[]> {
  let replied: number[] | undefined;
  queries.finishedThrough = Math.max(queries.finishedThrough, run.ended);
  stream.answers.unfollowed(() => question.write());
  stream.overhear((reply) => (replied = question.read(reply))).catch(() => undefined);
  return stream.waitFor(() => (replied ?? resultOf(run)) !== undefined).then(() => replied ?? result());
}
