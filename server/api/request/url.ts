// The host, path and query of a request, as they were sent. Hono's own reading decodes the path and resolves its dots.
import type { IncomingMessage } from 'node:http';
import { STOCK_CONTEXT_PATH } from '../../common/urls.ts';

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

/** The spellings that Fedora 3's servlet container and REST framework take for another path. */
function usualPath(url: string, path: string, contextPath: string, method?: string): string {
  if (path === contextPath) return /\/(\?|$)/.test(url) ? `${path}/index.html` : path;
  if (!path.startsWith(`${contextPath}/`)) return path;
  // A client whose base URL ends in a slash doubles it. Further on, an empty segment stands for a missing id.
  const rest = path
    .slice(contextPath.length)
    .replace(/;jsessionid=[^/]*$/i, '')
    .replace(/^\/+/, '/')
    .replace(/^\/objects\/+/, '/objects/');
  const asksForWadl = method === 'GET' && /^\/(objects|upload|schema)(\/|$)/.test(rest) && /[?&]_wadl(=|&|$)/.test(url);
  return contextPath + (asksForWadl ? '/objects/application.wadl' : rest);
}

const MAY_BE_UNUSUAL = /\/\/|;|_wadl/;

/** Hono decodes a path's parameters leniently. Escaped once more, they come out as they were sent. */
export function routingPath({ url = '', method }: IncomingMessage, contextPath: string): string {
  const sent = pathOf(url);
  const path = sent === contextPath || MAY_BE_UNUSUAL.test(url) ? usualPath(url, sent, contextPath, method) : sent;
  // Most often the only escape is the colon of a PID, which then needs no decoding at all.
  return path.includes('%') ? path.replaceAll('%3A', ':').replaceAll('%', '%25') : path;
}
