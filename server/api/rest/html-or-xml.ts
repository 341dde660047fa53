import type { Viewpoint } from '../../../translators/fedora3/answers/profiles.ts';
import { type Answer, answer } from '../answer.ts';
import type { Exchange } from '../route.ts';

export function viewpointOf({ call, pid, query }: Exchange): Viewpoint {
  return { pid, baseUrl: call.baseUrl, asOf: query.date('asOfDateTime') };
}

/** Picks one of an answer's two forms. REST and LITE are asked in different ways. */
export type PageOrXml = (exchange: Exchange, page: () => string, document: () => string) => Answer;

/** A web page, unless the `format` parameter asks for something else. */
export function pageOrXml({ query }: Exchange, page: () => string, document: () => string): Answer {
  const format = query.text('format')?.toLowerCase() ?? 'html';
  if (format === 'html' || format === 'text/html') return answer('text/html', page());
  return answer(format === 'application/xml' ? format : 'text/xml', document());
}

/** The answer to ingest or addRelationship, which Fedora 3 labels as bytes unless the request accepts a type. */
export function bareAnswer({ incoming }: Exchange, text: string, status?: number, headers?: Answer['headers']): Answer {
  return answer(incoming.headers.accept ? 'text/plain' : 'application/octet-stream', text, status, headers);
}
