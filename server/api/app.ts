// The Hono app, and the Node server that it runs on.
import { createServer, type Server } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { Hono } from 'hono';
import { RegExpRouter } from 'hono/router/reg-exp-router';
import { dispatch } from './dispatch.ts';
import type { ApiEnv, AppOptions, RequestState } from './hono-context.ts';
import { chain } from './middleware/chain.ts';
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

const newHono = (): Hono<ApiEnv> =>
  new Hono<ApiEnv>({ router: new RegExpRouter(), getPath: (_, given) => given?.env?.path ?? '/' });

function honoApp(options: AppOptions, routes: readonly Route[]): Hono<ApiEnv> {
  const { contextPath } = options.repository.settings;
  const common = [tracing(options), limits(options), errors];
  // Hono is quickest where one handler matches, so what no route takes is routed apart.
  const [app, strays] = [newHono(), newHono()];
  for (const path of new Set(routes.map((route) => route.path))) {
    const pattern = underContext(path, contextPath).replace(/\{(\w+)\}/g, ':$1');
    const here = routes.filter((route) => route.path === path);
    for (const route of here)
      app.on(route.method, pattern, chain([...common, logins(route, options)], dispatch(route, options), options.log));
    strays.all(pattern, chain(common, otherMethods(here), options.log));
  }
  strays.notFound(chain(common, otherPaths(contextPath), options.log));
  return app.notFound((c) => strays.fetch(c.req.raw, c.env));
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
