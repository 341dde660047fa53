import { risearchPage } from '../../../translators/fedora3/search/html-pages.ts';
import { FedoraError, refused } from '../../../translators/model/errors.ts';
import type { RisearchRequest } from '../../../translators/query/request.ts';
import { decodePlainText } from '../../../translators/xml/decode.ts';
import { authorize } from '../../repository/authorize.ts';
import { wholeXml } from '../../repository/methods/documents.ts';
import { type Answer, answer } from '../answer.ts';
import { formParameters } from '../request/form.ts';
import type { Parameters } from '../request/parameters.ts';
import type { Exchange } from '../route.ts';
import { queryAnswer } from './results.ts';

const QUERY_PARAMETERS = ['type', 'lang', 'query', 'template', 'format', 'limit', 'distinct'];

/** Even `no` and `0` are true. */
const isOn = (value = ''): boolean => !/^(|off|f.*)$/is.test(value);
const forBrowser = (mediaType: string): string => (mediaType.endsWith('xml') ? 'text/xml' : 'text/plain');

function readRequest(parameters: Parameters): RisearchRequest {
  const [lang, query] = [parameters.word('lang'), parameters.word('query')];
  if (!lang || !query) throw refused(`The parameter ${lang ? 'query' : 'lang'} is required`);
  // Islandora sends words such as `unlimited`.
  const limit = Number(/^\+?\d+$/.exec(parameters.text('limit') ?? '')?.[0] ?? 0);
  return {
    endpoint: 'risearch',
    type: parameters.word('type') ?? 'tuples',
    lang,
    query,
    template: parameters.word('template'),
    format: parameters.word('format'),
    limit: Math.min(limit, Number.MAX_SAFE_INTEGER),
    distinct: isOn(parameters.text('distinct')),
  };
}

/** A disseminator passes its query as the URL of a datastream. Nobody else may have the proxy fetch one. */
async function withQueryFetched({ call, incoming }: Exchange, request: RisearchRequest): Promise<RisearchRequest> {
  const { socket, headers } = incoming;
  const isOwnCall = call.hops > 0 && socket.remoteAddress === socket.localAddress && !headers['x-forwarded-for'];
  if (!isOwnCall || !/^https?:\/\//.test(request.query)) return request;
  await authorize(call, 'riFindObjects');
  const { body } = await call.repository.fetcher.fetch(request.query, { hops: call.hops });
  return { ...request, query: decodePlainText(await wholeXml('The query', body)) };
}

/** `flush` and `stream` change nothing: the index never lags, and every long result streams. */
export async function risearch(exchange: Exchange): Promise<Answer> {
  try {
    const parameters = await formParameters(exchange);
    if (QUERY_PARAMETERS.every((name) => parameters.text(name) === undefined)) {
      return answer('text/html;charset=UTF-8', risearchPage(exchange.call.baseUrl));
    }
    const request = await withQueryFetched(exchange, readRequest(parameters));
    return await queryAnswer(exchange, request, isOn(parameters.text('dt')) ? forBrowser : undefined);
  } catch (error) {
    // Fedora 3 answers every bad query with 500.
    throw error instanceof FedoraError && error.kind === 'badArgument' ? refused(error.message) : error;
  }
}
