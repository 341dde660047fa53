import type { ObjectFields } from '../../../translators/fedora3/search/fields.ts';
import type { QueryRequest } from '../../../translators/query/request.ts';
import type { FieldQuery } from '../../../translators/query/sql/fields.ts';
import type { NamedPolicy } from '../../../translators/xacml/policy.ts';
import type { Question } from '../../../translators/xacml/request.ts';

/** For a search that leaves out each object of which this question is denied. */
export interface Viewer {
  readonly question: Question;
  readonly policies: readonly NamedPolicy[];
}

/** A signal takes longer to make than a lookup to run, so it is asked for only when needed. */
export type HangUp = Pick<AbortController, 'signal'>;

export interface QueryResult {
  readonly mediaType: string;
  /** Must be read to its end, or returned from. */
  readonly body: AsyncIterable<string>;
}

/**
 * Reads the catalog's search tables. A query sees every save that ended before it began, and no part of a later one.
 * It fails if the catalog is incomplete, if it outlasts its deadline, or once its signal is aborted.
 */
export interface SearchIndex {
  query(request: QueryRequest, hangUp?: HangUp, viewer?: Viewer): Promise<QueryResult>;
  findObjects(query: FieldQuery, viewer?: Viewer): Promise<ObjectFields[]>;
  close(): Promise<void>;
}
