// Hands Node's requests to Hono, by way of @hono/node-server.
import type { RequestListener } from 'node:http';
import { getRequestListener } from '@hono/node-server';
import { newState, type RequestState } from './hono-context.ts';
import { applyMethodOverride } from './request/method-override.ts';
import { isUsableHost, routingPath } from './request/url.ts';

type Fetch = (request: Request, state: RequestState) => Response | Promise<Response>;

/**
 * The adapter would parse every URL that holds an escape, and Hono would make a Response for every HEAD. Nothing here
 * reads either, so they are shown `/`, and a GET in place of a HEAD. The adapter calls back before it yields, and the
 * request is then put back as it was.
 */
export function nodeListener(contextPath: string, fetch: Fetch): RequestListener {
  let state: RequestState;
  let url: string | undefined;
  let method: string | undefined;
  const adapter = getRequestListener(
    (request) => {
      state.incoming.url = url;
      state.incoming.method = method;
      return fetch(request, state);
    },
    // Its cleanup would hang up on a client that is still sending, before that has read its refusal.
    { hostname: 'localhost', overrideGlobalObjects: false, autoCleanupIncoming: false },
  );
  return (incoming, outgoing) => {
    if (!isUsableHost(incoming.headers.host)) incoming.headers.host = undefined;
    applyMethodOverride(incoming, contextPath);
    state = newState(incoming, outgoing, routingPath(incoming, contextPath));
    ({ url, method } = incoming);
    incoming.url = '/';
    if (method === 'HEAD') incoming.method = 'GET';
    void adapter(incoming, outgoing);
  };
}
