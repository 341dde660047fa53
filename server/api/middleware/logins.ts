import { admit } from '../admission.ts';
import type { AppOptions, Middleware } from '../hono-context.ts';
import type { Route } from '../route.ts';

/** The first step on a route: finds out who calls, or challenges them. */
export const logins =
  (route: Route, options: AppOptions): Middleware =>
  async (c, next) => {
    const { incoming } = c.env;
    const trace = c.get('trace');
    const origin = route.protocol ? { ...c.get('origin'), protocol: route.protocol } : c.get('origin');
    trace.operation = route.operation;
    c.set('route', route);
    c.set('origin', origin);
    c.set('user', await admit(route, { incoming, origin, trace }, options.logins));
    await next();
  };
