// Finds the routes for a URL. Hono's router is used alone, since making web Requests and Responses would slow every read.
import { TrieRouter } from 'hono/router/trie-router';
import type { Route } from './route.ts';
import { ROUTES } from './routes.ts';

export interface Destination {
  readonly path: string;
  readonly query: string;
  /** One for each method that the path takes. */
  readonly routes: readonly Route[];
  /** As they stand in the URL. */
  readonly parameters: Readonly<Record<string, string | undefined>>;
}

const router = new TrieRouter<Route[]>();
for (const path of new Set(ROUTES.map((route) => route.path))) {
  const routes = ROUTES.filter((route) => route.path === path);
  router.add('ALL', path.replace(/\{(\w+)\}/g, ':$1'), routes);
}

export function destinationOf(url = ''): Destination {
  const mark = url.indexOf('?');
  let end = mark < 0 ? url.length : mark;
  const start = url.startsWith('/') ? 0 : (/^https?:\/\/[^/?]*/.exec(url)?.[0].length ?? 0);
  while (end > start && url[end - 1] === '/') end--;
  const path = url.slice(start, end);
  // The path that comes first in the table wins.
  const found = path.startsWith('/') ? router.match('ALL', path)[0][0] : undefined;
  const parameters = (found?.[1] ?? {}) as Destination['parameters'];
  return { path, query: mark < 0 ? '' : url.slice(mark + 1), routes: found?.[0] ?? [], parameters };
}
