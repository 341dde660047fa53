// The query operation of the SPARQL 1.1 protocol.
import { isUtf8 } from 'node:buffer';
import { badArgument, FedoraError } from '../../../translators/model/errors.ts';
import { INDEX_GRAPH } from '../../../translators/query/languages/aliases.ts';
import type { Answer } from '../answer.ts';
import { FORM_TYPE, formParameters, mediaTypeOf, shortBody } from '../request/form.ts';
import type { Exchange } from '../route.ts';
import { queryAnswer } from './results.ts';

const QUERY_TYPE = 'application/sparql-query';

async function queriesInBody(exchange: Exchange): Promise<string[]> {
  const type = mediaTypeOf(exchange);
  if (exchange.incoming.method !== 'POST' || type === FORM_TYPE) return [];
  if (type !== QUERY_TYPE) {
    throw new FedoraError('unsupportedType', `The index is read-only, and takes a query as ${QUERY_TYPE} or in a form`);
  }
  const body = await shortBody(exchange);
  if (!isUtf8(body)) throw badArgument('The query is not UTF-8');
  return [body.toString()];
}

export async function sparql(exchange: Exchange): Promise<Answer> {
  const parameters = await formParameters(exchange);
  if (parameters.text('update') !== undefined) throw badArgument('The index is read-only');
  const [query, another] = [...parameters.all('query'), ...(await queriesInBody(exchange))];
  if (!query || another !== undefined) throw badArgument('Send one SPARQL query, in the parameter query');
  const graphs = [...parameters.all('default-graph-uri'), ...parameters.all('named-graph-uri')];
  if (graphs.some((graph) => graph && graph !== INDEX_GRAPH)) throw badArgument(`The only graph is <${INDEX_GRAPH}>`);
  return queryAnswer(exchange, { endpoint: 'sparql', query, accept: exchange.incoming.headers.accept || '*/*' });
}
