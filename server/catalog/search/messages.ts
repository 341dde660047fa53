// What the proxy and a query process say to each other. Each order gets one reply.

import type { ObjectFields } from '../../../translators/fedora3/search/fields.ts';
import type { FailureKind } from '../../../translators/model/errors.ts';
import type { Aliases } from '../../../translators/query/languages/aliases.ts';
import type { QueryRequest } from '../../../translators/query/request.ts';
import type { FieldQuery } from '../../../translators/query/sql/fields.ts';
import type { DatabaseSettings } from '../postgres/database.ts';
import type { Viewer } from './search.ts';

/** Where the catalog is. A query process finds it in this variable, since anyone can read its arguments. */
export type Target = { readonly file: string } | { readonly database: DatabaseSettings };
export const TARGET_VARIABLE = 'QUERY_PROCESS_TARGET';

export type Order =
  | { readonly order: 'findObjects'; readonly query: FieldQuery; readonly viewer?: Viewer }
  | { readonly order: 'query'; readonly request: QueryRequest; readonly aliases: Aliases; readonly viewer?: Viewer }
  | { readonly order: 'continue' };

export interface Piece {
  readonly mediaType: string;
  readonly text: string;
  readonly done: boolean;
}

export interface Failure {
  readonly message: string;
  readonly kind?: FailureKind;
  readonly code?: string;
}

export type Reply = { readonly value: Piece | ObjectFields[] | 'ready' } | { readonly failure: Failure };
