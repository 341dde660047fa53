// findObjects, at /objects and at the older /search.
import { SEARCH_FIELDS } from '../../../translators/fedora3/search/fields.ts';
import { findObjectsPage } from '../../../translators/fedora3/search/html-pages.ts';
import { liteSearchResult, type SearchPage, searchResult } from '../../../translators/fedora3/search/results.ts';
import { refused } from '../../../translators/model/errors.ts';
import { fromToken, type Search } from '../../../translators/query/session.ts';
import type { Call } from '../../repository/call.ts';
import { findObjects, resumeFindObjects } from '../../repository/search/search.ts';
import { type Answer, answer } from '../answer.ts';
import { formParameters } from '../request/form.ts';
import type { Parameters } from '../request/parameters.ts';
import type { Exchange } from '../route.ts';

const DEFAULT_PAGE_SIZE = 25;

function readSearch(parameters: Parameters): Search {
  return {
    terms: parameters.text('terms') ?? '',
    query: parameters.text('query') ?? '',
    resultFields: SEARCH_FIELDS.filter((name) => parameters.flag(name)),
    pageSize: parameters.integer('maxResults') ?? DEFAULT_PAGE_SIZE,
  };
}

const asksForSomething = (parameters: Parameters): boolean =>
  ['sessionToken', 'terms', 'query'].some((name) => parameters.text(name) !== undefined);

async function run(call: Call, parameters: Parameters): Promise<SearchPage> {
  const [token, search] = [parameters.text('sessionToken'), readSearch(parameters)];
  if (token !== undefined) return resumeFindObjects(call, token);
  if (!asksForSomething(parameters) && search.resultFields.length > 0) throw refused('Give either terms or query');
  return findObjects(call, search);
}

async function webPage(call: Call, path: string, parameters: Parameters): Promise<string> {
  const result = asksForSomething(parameters) ? await run(call, parameters) : undefined;
  const form = fromToken(parameters.text('sessionToken') ?? '') ?? readSearch(parameters);
  return findObjectsPage(call.baseUrl, call.baseUrl + path, form, result);
}

export async function find({ call, query }: Exchange): Promise<Answer> {
  const format = query.word('resultFormat')?.toLowerCase() ?? 'html';
  if (format === 'html' || format === 'text/html') return answer('text/html', await webPage(call, '/objects', query));
  return answer(format === 'application/xml' ? format : 'text/xml', searchResult(call.baseUrl, await run(call, query)));
}

export async function findLite(exchange: Exchange): Promise<Answer> {
  const { call } = exchange;
  const parameters = await formParameters(exchange);
  if (/^[ty]/i.test(parameters.text('xml') ?? '')) {
    return answer('text/xml;charset=UTF-8', liteSearchResult(await run(call, parameters)));
  }
  return answer('text/html;charset=UTF-8', await webPage(call, '/search', parameters));
}
