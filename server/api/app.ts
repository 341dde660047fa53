// The Hono app, and the Node server that it runs on.
import { createServer, type Server } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { Hono } from 'hono';
import { RegExpRouter } from 'hono/router/reg-exp-router';
import { dispatch } from './dispatch.ts';
import type { ApiEnv, AppOptions, RequestState } from './hono-context.ts';
import { errors } from './middleware/errors.ts';
import { IDLE_MS, limits, SERVER_LIMITS } from './middleware/limits.ts';
import { logins } from './middleware/logins.ts';
import { tracing } from './middleware/tracing.ts';
import { nodeListener } from './node-listener.ts';
import { otherMethods, otherPaths } from './not-found.ts';
import { underContext } from './request/url.ts';
import type { Route } from './route.ts';
import { ROUTES } from './routes.ts';

export type { AppOptions };

function honoApp(options: AppOptions, routes: readonly Route[]): Hono<ApiEnv> {
  const { contextPath } = options.repository.settings;
  const app = new Hono<ApiEnv>({ router: new RegExpRouter(), getPath: (_, given) => given?.env?.path ?? '/' });
  app.use(tracing(options), limits(options)).onError(errors);
  for (const path of new Set(routes.map((route) => route.path))) {
    const pattern = underContext(path, contextPath).replace(/\{(\w+)\}/g, ':$1');
    const here = routes.filter((route) => route.path === path);
    for (const route of here) app.on(route.method, pattern, logins(route, options), dispatch(route, options));
    app.all(pattern, otherMethods(here));
  }
  return app.all('*', otherPaths(contextPath));
}

export function createApp(options: AppOptions, routes = ROUTES): Server {
  const { contextPath } = options.repository.settings;
  // Hono's quick router cannot hold both /objects/new and /objects/{pid}, so paths without a parameter have their own.
  const fixed = routes.filter(({ path }) => !path.includes('{'));
  const fixedPaths = new Set(fixed.map(({ path }) => underContext(path, contextPath)));
  const [fixedApp, app] = [
    honoApp(options, fixed),
    honoApp(
      options,
      routes.filter((route) => !fixed.includes(route)),
    ),
  ];
  const listener = nodeListener(contextPath, (request: Request, state: RequestState) =>
    (fixedPaths.has(state.path) ? fixedApp : app).fetch(request, state),
  );
  const server: Server = options.tls
    ? createSecureServer({ ...SERVER_LIMITS, ...options.tls }, listener)
    : createServer(SERVER_LIMITS, listener);
  return server.setTimeout(IDLE_MS).on('checkContinue', listener);
}
