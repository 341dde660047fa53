import { admit } from '../admission.ts';
import type { AppOptions, Middleware } from '../hono-context.ts';
import type { Route } from '../route.ts';

/** The first step on a route: finds out who calls, or challenges them. */
export const logins =
  (route: Route, options: AppOptions): Middleware =>
  async ({ env }, next) => {
    env.route = route;
    env.trace.operation = route.operation;
    if (route.protocol) env.origin = { ...env.origin, protocol: route.protocol };
    env.user = await admit(route, env, options.logins);
    await next();
  };
