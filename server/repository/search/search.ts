// findObjects and the resource index. As in Fedora 3, one permission covers a search, and only a setting filters its rows.

import { firstValue } from '../../../translators/fedora3/search/fields.ts';
import type { SearchPage } from '../../../translators/fedora3/search/results.ts';
import { refused } from '../../../translators/model/errors.ts';
import { parseConditions, termsConditions } from '../../../translators/query/languages/conditions.ts';
import type { QueryRequest } from '../../../translators/query/request.ts';
import { fromToken, type Search, type Session, toToken } from '../../../translators/query/session.ts';
import { isAdministrator } from '../../../translators/xacml/request.ts';
import type { HangUp, QueryResult, Viewer } from '../../catalog/search/search.ts';
import { authorize } from '../authorize.ts';
import type { Call } from '../call.ts';

export function viewerOf({ repository: { settings, access }, user, origin }: Call): Viewer | undefined {
  if (settings.searchResults === 'all' || isAdministrator(user)) return undefined;
  return { question: access.question({ user, origin, action: 'getObjectProfile' }), policies: access.policies };
}

/** The page that follows `after`. Objects come in order of PID, so none is repeated or skipped when others change. */
export async function searchPage(call: Call, search: Search & Partial<Session>): Promise<SearchPage> {
  const { repository } = call;
  const { terms, query, resultFields, after = '', cursor = 0 } = search;
  const { searchMaxResults, searchSessionSeconds } = repository.settings;
  const pageSize = Math.min(search.pageSize, searchMaxResults);
  const conditions = terms ? termsConditions(terms) : parseConditions(query);
  const found = await repository.search.findObjects(
    { conditions, after, limit: Math.max(pageSize + 1, 0) },
    viewerOf(call),
  );
  const objects = found.slice(0, pageSize);
  const page = { resultFields, objects, cursor, pageSize, expires: search.expires };
  if (found.length === objects.length) return page;
  const last = objects.at(-1);
  const next = {
    ...search,
    after: last ? firstValue(last, 'pid') : after,
    pageSize,
    cursor: cursor + objects.length,
    expires: Date.now() + Math.round(searchSessionSeconds * 1000),
  };
  return { ...page, token: toToken(next), expires: next.expires };
}

export function liveSession(token: string): Session | undefined {
  const session = fromToken(token);
  return session && session.expires >= Date.now() ? session : undefined;
}

export async function findObjects(call: Call, search: Search): Promise<SearchPage> {
  await authorize(call, 'findObjects');
  return search.resultFields.length > 0 ? searchPage(call, search) : { ...search, objects: [], cursor: 0 };
}

export async function resumeFindObjects(call: Call, token: string): Promise<SearchPage> {
  await authorize(call, 'findObjects');
  const session = liveSession(token);
  if (!session) throw refused('The session token has expired, or was never given out');
  return searchPage(call, session);
}

export async function queryIndex(call: Call, request: QueryRequest, hangUp?: HangUp): Promise<QueryResult> {
  await authorize(call, 'riFindObjects');
  return call.repository.search.query(request, hangUp, viewerOf(call));
}
