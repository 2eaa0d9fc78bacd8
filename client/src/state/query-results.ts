// The queries that have ended, and whose results the server will send without being asked.
import type { QueryResult } from '#protocol/state/queries';
import type { Fence } from './fences.js';

export interface EndedQuery {
  /** The sequence number of the query's last `endQuery` or `queryCounter`. */
  ended: number;
  result: number | undefined;
  /** The result is held back until this is signalled. */
  fence?: Fence | undefined;
}

export const resultOf = ({ result, fence }: EndedQuery): number | undefined =>
  !fence || fence.isSignalled ? result : undefined;

export class QueryResults {
  private readonly pending = new Map<number, EndedQuery>();

  get arePending(): boolean {
    return this.pending.size > 0;
  }

  /** Command `sequence` has ended the query. */
  expect(query: EndedQuery, sequence: number): void {
    query.ended = sequence;
    this.pending.set(sequence, query);
  }

  /** For a query that is deleted or begun again. A result that is on its way is dropped. */
  forget({ ended }: EndedQuery): void {
    this.pending.delete(ended);
  }

  receive({ ended, result }: QueryResult): void {
    const query = this.pending.get(ended);
    if (query) query.result = result;
    this.pending.delete(ended);
  }
}
