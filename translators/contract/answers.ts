// Turns what a server sent into an answer that can be kept and compared.
import { type Body, BodyCollector, CONTENT_LIMIT, DOCUMENT_LIMIT } from './body.ts';
import { withoutSecrets } from './credentials.ts';
import { ALWAYS_COMPARED, bodyRule, difference } from './difference.ts';
import { addressesOf, normalise, type Placeholders } from './normalise.ts';
import { soapReadOf } from './reads.ts';
import { isContent, rulesFor } from './rules.ts';
import type { Answer, Compare, Request, Step } from './scenario.ts';

export interface Received {
  readonly status: number;
  /** With names in lower case. */
  readonly headers: Readonly<Record<string, string | number | readonly string[] | undefined>>;
  readonly body: Body;
}

/** One of two answers to the same request. */
export interface Side extends Omit<Received, 'body'> {
  /** The `/fedora` URL that the server names itself by, or several. */
  readonly base: string | readonly string[];
  /** The whole body, or what `collectorFor` made of it as it streamed by. */
  readonly body: Uint8Array | Body;
}

export const collectorFor = (request: Request): BodyCollector =>
  new BodyCollector(isContent(request) ? CONTENT_LIMIT : DOCUMENT_LIMIT);

/** Keeps only the headers that are compared, and passes them and the body through `clean`. */
export function toAnswer(
  { status, headers, body }: Received,
  compare: Compare,
  clean: (text: string) => string,
): Answer {
  const kept = [...ALWAYS_COMPARED, ...(compare.headers ?? [])].filter((name) => headers[name] !== undefined);
  return {
    status,
    headers: Object.fromEntries(kept.map((name) => [name, clean(String(headers[name]))])),
    body: clean(body.text),
  };
}

/**
 * The first difference in words between Fedora 3's answer to a read and another server's, or null if there is none.
 * It holds no login, but it may quote restricted content.
 */
export function differenceBetween(request: Request, expected: Side, actual: Side): string | null {
  const compare = rulesFor(request, expected.status, String(expected.headers['content-type'] ?? ''));
  const answerOf = (side: Side): Answer => {
    const body = side.body instanceof Uint8Array ? collectorFor(request).add(side.body).end() : side.body;
    const variables = addressesOf([side.base].flat());
    const answer = toAnswer({ ...side, body }, compare, (text) => normalise(withoutSecrets(text), { variables }));
    return isContent(request) ? { ...answer, sha1: body.sha1 } : answer;
  };
  return difference(answerOf(expected), answerOf(actual), compare);
}

const ERROR_KEPT = 400;

/** Of a body that is not compared, only the start of an error is worth keeping. */
export function trimmed(answer: Answer, compare: Compare = {}): Answer {
  if (bodyRule(answer, compare) !== 'none') return answer;
  return {
    status: answer.status,
    headers: answer.headers,
    body: answer.status >= 400 ? answer.body.slice(0, ERROR_KEPT) : '',
  };
}

/** A step of a redacted recording. The request must be free of credentials already. */
export function toStep(request: Request, received: Received, placeholders: Placeholders): Step {
  const compare = rulesFor(request, received.status, String(received.headers['content-type'] ?? ''));
  const answer = toAnswer(received, compare, (text) => normalise(withoutSecrets(text), placeholders));
  const operation = request.path.startsWith('/services/') ? soapReadOf(request) : undefined;
  return {
    name: `${request.method} ${request.path}${operation ? ` ${operation}` : ''} as ${request.user ?? 'a visitor'}`,
    request,
    ...(Object.keys(compare).length > 0 && { compare }),
    response: trimmed(isContent(request) ? { ...answer, sha1: received.body.sha1 } : answer, compare),
  };
}
