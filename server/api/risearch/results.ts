import type { QueryRequest } from '../../../translators/query/request.ts';
import { queryIndex } from '../../repository/search/search.ts';
import { type Answer, answer, documentBody } from '../answer.ts';
import type { Exchange } from '../route.ts';

/** Runs the query for as long as the client waits for it, and streams the result. */
export async function queryAnswer(
  { call, outgoing }: Exchange,
  request: QueryRequest,
  relabel: (mediaType: string) => string = String,
): Promise<Answer> {
  const hangUp = new AbortController();
  outgoing.once('close', () => outgoing.writableFinished || hangUp.abort());
  const { mediaType, body } = await queryIndex(call, request, hangUp);
  const headers = { 'X-Content-Type-Options': 'nosniff', ...(request.endpoint === 'sparql' && { Vary: 'Accept' }) };
  return answer(`${relabel(mediaType)};charset=UTF-8`, await documentBody(body), 200, headers);
}
