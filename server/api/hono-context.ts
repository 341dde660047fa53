// What the Hono app is given, and what its middleware hands on.

import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Context } from 'hono';
import type { Logger } from 'pino';
import type { Origin } from '../../translators/xacml/request.ts';
import type { Logins } from '../access/logins/logins.ts';
import type { User } from '../access/logins/users.ts';
import type { Spool } from '../content/spool.ts';
import type { Repository } from '../repository/call.ts';
import type { Answer } from './answer.ts';
import type { Trace } from './request-log.ts';
import type { Route, Services } from './route.ts';

export interface AppOptions extends Services {
  readonly repository: Repository;
  readonly logins: Logins;
  readonly isStopping: () => boolean;
  readonly isTrustedProxy: (address: string) => boolean;
  readonly tls?: { readonly cert: string; readonly key: string };
  readonly spoolFolder: string;
  readonly publicUrl?: string;
  /** For a request that names no host. */
  readonly ownBaseUrl: () => string;
  readonly log: Logger;
}

/** Hono's `env` for one request. Each middleware fills in its part, which is quicker than Hono's map of variables. */
export interface RequestState {
  readonly incoming: IncomingMessage;
  readonly outgoing: ServerResponse;
  /** What the router matches. */
  readonly path: string;
  origin: Origin;
  trace: Trace;
  spool: Spool;
  route: Route | undefined;
  user: User | undefined;
  /** Stands in for Hono's Response, whose web streams cost time and cannot outlive a client that hangs up. */
  answer: Answer;
}

/** Has every key from the start, so that all requests share one shape. */
export const newState = (incoming: IncomingMessage, outgoing: ServerResponse, path: string): RequestState =>
  ({
    incoming,
    outgoing,
    path,
    origin: undefined,
    trace: undefined,
    spool: undefined,
    route: undefined,
    user: undefined,
    answer: undefined,
  }) as unknown as RequestState;

export interface ApiEnv {
  Bindings: RequestState;
}

/** The last step of a request, which sets its answer. */
export type Step = (c: Context<ApiEnv>) => Promise<void>;

export type Middleware = (c: Context<ApiEnv>, next: () => Promise<void>) => Promise<void>;
