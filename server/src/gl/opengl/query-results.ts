// Handlers that give a query's result: in a reply, or in a buffer, where the GPU puts it without a wait.
import * as GL from '#protocol/gl/enums';
import { enforce, GLError } from '#protocol/gl/errors';
import type { Calls } from '#protocol/generated/decoders';
import { checkResultPlace, RESULT_FORMS, type ResultQuestion } from '#protocol/state/queries';
import { bindFailure } from '../context/opengl/buffer-storage.js';
import type { Context } from '../context/opengl/context.js';
import type { PlainCalls } from '../context/plain-calls.js';

type Handled = ResultQuestion | (typeof RESULT_FORMS)[ResultQuestion]['inBuffer'];

export function queryResultHandlers(context: Context, plain: PlainCalls): Pick<Calls, Handled> {
  const { gl, state, names, queries, storage, readbackPush } = context;

  /** QUERY_RESULT_NO_WAIT gives no value until there is a result. */
  function answer(question: ResultQuestion, id: number, pname: number): number[] | null {
    const isEarly = pname === GL.QUERY_RESULT_NO_WAIT && !plain.getQueryObjectuiv(id, GL.QUERY_RESULT_AVAILABLE)?.[0];
    return isEarly ? null : plain[question](id, pname);
  }

  function reply(question: ResultQuestion, id: number, pname: number): number[] | null {
    const values = answer(question, id, pname);
    if (pname === GL.QUERY_RESULT || values?.[0]) readbackPush.refreshMappings();
    return values;
  }

  function store(question: ResultQuestion, id: number, name: number, pname: number, offset: number): void {
    const { bytes } = RESULT_FORMS[question];
    const buffer = state.named(name);
    if (buffer instanceof GLError) throw buffer;
    enforce(checkResultPlace(buffer, offset, bytes));
    // The client has taken the range as written, whatever is wrong with the query.
    readbackPush.noteWrite(buffer, offset, bytes, 'gl');
    if (!queries.used.has(id)) {
      // The GPU has no object yet for a query that is only created.
      const [value] = answer(question, id, pname) ?? [];
      if (value !== undefined) storage.write(buffer, offset, new Uint8Array(Uint32Array.of(value, 0).buffer, 0, bytes));
      return;
    }
    storage.fill(buffer, offset, bytes, () => {
      try {
        if (!storage.tryBind(GL.QUERY_BUFFER, buffer.driverName)) throw bindFailure();
        gl[question](names.query.driver(id), pname, BigInt(offset));
      } finally {
        gl.bindBuffer(GL.QUERY_BUFFER, 0);
      }
    });
  }

  const handlers = (Object.keys(RESULT_FORMS) as ResultQuestion[]).flatMap((question) => [
    [question, reply.bind(undefined, question)],
    [RESULT_FORMS[question].inBuffer, store.bind(undefined, question)],
  ]);
  return Object.fromEntries(handlers) as Pick<Calls, Handled>;
}
