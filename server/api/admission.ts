// Finds out who calls, and challenges a visitor where Fedora 3 would.
import type { IncomingMessage } from 'node:http';
import type { Origin } from '../../translators/xacml/request.ts';
import type { Logins } from '../access/logins/logins.ts';
import type { User } from '../access/logins/users.ts';
import { loginRequired } from '../access/policies/enforcement.ts';
import type { Trace } from './request-log.ts';
import type { Route } from './route.ts';

interface Arrival {
  readonly incoming: IncomingMessage;
  readonly origin: Origin;
  readonly trace: Trace;
}

export async function admit(
  route: Route,
  { incoming, origin, trace }: Arrival,
  logins: Logins,
): Promise<User | undefined> {
  const user = await logins.authenticate(incoming.headers, origin.address);
  trace.user = user?.name ?? '';
  if (route.login && !user) throw loginRequired();
  return user;
}
