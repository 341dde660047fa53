// The host, path and query of a request, as they were sent. Hono's own reading decodes the path and resolves its dots.
import { STOCK_CONTEXT_PATH } from '../urls.ts';

/** A path of the route table, as it is served. */
export const underContext = (path: string, contextPath: string): string =>
  path.startsWith(`${STOCK_CONTEXT_PATH}/`) ? contextPath + path.slice(STOCK_CONTEXT_PATH.length) : path;

/** Nearly every request names the same host as the one before. */
let lastUsableHost: string | undefined;

/** Whether a Host header may go into the URLs of an answer. */
export function isUsableHost(host = ''): boolean {
  if (host === lastUsableHost) return true;
  const name = /^([\w.-]+|\[[\da-f:.]+\])(:\d{1,5})?$/i.exec(host)?.[1]?.toLowerCase();
  if (!name || !URL.canParse(`http://${host}`) || new URL(`http://${host}`).hostname !== name) return false;
  lastUsableHost = host;
  return true;
}

/** Without a final slash. */
export function pathOf(url = ''): string {
  const mark = url.indexOf('?');
  let end = mark < 0 ? url.length : mark;
  const start = url.startsWith('/') ? 0 : (/^https?:\/\/[^/?]*/.exec(url)?.[0].length ?? 0);
  while (end > start && url[end - 1] === '/') end--;
  return url.slice(start, end) || '/';
}

export function queryOf(url = ''): string {
  const mark = url.indexOf('?');
  return mark < 0 ? '' : url.slice(mark + 1);
}

/** Hono decodes a path's parameters leniently. Escaped once more, they come out as they were sent. */
export function routingPath(url = ''): string {
  const path = pathOf(url);
  return path.includes('%') ? path.replaceAll('%', '%25') : path;
}
