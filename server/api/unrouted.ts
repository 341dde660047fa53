// The answers to requests that no route takes.
import { notFound } from '../../translators/model/errors.ts';
import { plainText } from './answer.ts';
import type { Middleware } from './context.ts';
import { pathOf } from './request-target.ts';
import type { Route } from './route.ts';

/** For a path that has these routes, and a method that has none. */
export function otherMethods(routes: readonly Route[]): Middleware {
  const allowed = { Allow: routes.map(({ method }) => (method === 'GET' ? 'GET, HEAD' : method)).join(', ') };
  const [options, refusal] = [plainText('', 200, allowed), plainText(`Use ${allowed.Allow}`, 405, allowed)];
  return async (c) => c.set('answer', c.env.incoming.method === 'OPTIONS' ? options : refusal);
}

export const otherPaths =
  (contextPath: string): Middleware =>
  async (c) => {
    const path = pathOf(c.env.incoming.url);
    if (path !== '/' && path !== contextPath) throw notFound(`There is nothing at ${path}`);
    c.set('answer', { status: 302, headers: { Location: `${contextPath}/describe` } });
  };
