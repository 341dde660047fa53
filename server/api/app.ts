// The Hono app, and the Node server that it runs on.
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { getRequestListener } from '@hono/node-server';
import { Hono } from 'hono';
import { messageOf } from '../../translators/model/errors.ts';
import { dispatch } from './dispatch.ts';
import type { ApiEnv, AppOptions } from './hono-context.ts';
import { errors } from './middleware/errors.ts';
import { IDLE_MS, limits, SERVER_LIMITS } from './middleware/limits.ts';
import { logins } from './middleware/logins.ts';
import { tracing } from './middleware/tracing.ts';
import { otherMethods, otherPaths } from './not-found.ts';
import { applyMethodOverride } from './request/method-override.ts';
import { isUsableHost, routingPath, underContext } from './request/url.ts';
import type { Route } from './route.ts';
import { ROUTES } from './routes.ts';

export type { AppOptions };

function honoApp(options: AppOptions, routes: readonly Route[]): Hono<ApiEnv> {
  const { contextPath } = options.repository.settings;
  const app = new Hono<ApiEnv>({
    getPath: (_, given) => routingPath(given?.env?.incoming as IncomingMessage, contextPath),
  });
  // Hono would answer at once with a Response of its own. This hands the error up to the middleware.
  app.onError((error) => Promise.reject(error));
  app.use(tracing(options), limits(options), errors);
  // Of two paths that fit, the one that comes first in the table wins, whatever the method.
  for (const path of new Set(routes.map((route) => route.path))) {
    const pattern = underContext(path, contextPath).replace(/\{(\w+)\}/g, ':$1');
    const here = routes.filter((route) => route.path === path);
    for (const route of here) app.on(route.method, pattern, logins(route, options), dispatch(route, options));
    app.all(pattern, otherMethods(here));
  }
  return app.all('*', otherPaths(contextPath));
}

export function createApp(options: AppOptions, routes = ROUTES): Server {
  const toHono = getRequestListener(honoApp(options, routes).fetch, {
    hostname: 'localhost',
    overrideGlobalObjects: false,
    // It would hang up on a client that is still sending, before that has read its refusal.
    autoCleanupIncoming: false,
    // Only a URL that cannot be parsed ends here.
    errorHandler: (error) => new Response(messageOf(error), { status: 400, headers: { 'Content-Type': 'text/plain' } }),
  });
  const listener = (incoming: IncomingMessage, outgoing: ServerResponse): void => {
    if (!isUsableHost(incoming.headers.host)) incoming.headers.host = undefined;
    applyMethodOverride(incoming, options.repository.settings.contextPath);
    void toHono(incoming, outgoing);
  };
  const server: Server = options.tls
    ? createSecureServer({ ...SERVER_LIMITS, ...options.tls }, listener)
    : createServer(SERVER_LIMITS, listener);
  return server.setTimeout(IDLE_MS).on('checkContinue', listener);
}
