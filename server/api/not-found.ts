// The answers to requests that no route takes.
import { badArgument, type FedoraError, notFound, refused } from '../../translators/model/errors.ts';
import { plainText } from './answer.ts';
import { liteFailureAnswer } from './error-answers.ts';
import type { Step } from './hono-context.ts';
import { pathOf } from './request/url.ts';
import type { Route } from './route.ts';

/** For a path that has these routes, and a method that has none. */
export function otherMethods(routes: readonly Route[]): Step {
  const allowed = { Allow: routes.map(({ method }) => (method === 'GET' ? 'GET, HEAD' : method)).join(', ') };
  const [options, refusal] = [plainText('', 200, allowed), plainText(`Use ${allowed.Allow}`, 405, allowed)];
  return async (c) => {
    c.env.answer = c.env.incoming.method === 'OPTIONS' ? options : refusal;
  };
}

/** `path` is what follows the context path. */
function whyNothingAt(path: string): FedoraError | undefined {
  if (/^\/getDS(Authenticated)?$/.test(path))
    return refused('The proxy does not mediate datastreams: a service is given the URL of its input');
  if (/^\/admin(\/index\.html)?$/.test(path))
    return notFound('The proxy has no Flash administration page. Its status page is at admin/status');
  if (/^\/(get|getObjectHistory|listDatastreams|listMethods)(\/|$)/.test(path))
    return badArgument(`The path ${path} has too few or too many parts`);
  return undefined;
}

export const otherPaths =
  (contextPath: string): Step =>
  async (c) => {
    const path = pathOf(c.env.incoming.url);
    if (path === '/' || path === contextPath) {
      c.env.answer = { status: 302, headers: { Location: `${contextPath}/describe` } };
      return;
    }
    const known = path.startsWith(contextPath) ? whyNothingAt(path.slice(contextPath.length)) : undefined;
    const failure = known ?? notFound(`There is nothing at ${path}`);
    c.env.trace.failure = failure;
    c.env.answer = liteFailureAnswer(failure);
  };
