// Below /objects, a client that can only send POST names the method that it means in a header or a parameter.
import type { IncomingMessage } from 'node:http';
import { badArgument } from '../../../translators/model/errors.ts';
import { pathOf, queryOf } from './url.ts';

function overrideOf({ url = '', headers }: IncomingMessage, contextPath: string): string | undefined {
  const header = headers['x-http-method-override'];
  if (header === undefined && !url.includes('_method')) return undefined;
  if (!pathOf(url).replace(/\/+/g, '/').startsWith(`${contextPath}/objects`)) return undefined;
  return (new URLSearchParams(queryOf(url)).get('_method') ?? header)?.toString().toUpperCase() || undefined;
}

/** Comes before Hono, which routes by the method. */
export function applyMethodOverride(incoming: IncomingMessage, contextPath: string): void {
  if (incoming.method !== 'POST') return;
  const method = overrideOf(incoming, contextPath);
  if (method === 'GET' || method === 'PUT' || method === 'DELETE') incoming.method = method;
}

/** A link must never write, and a request must not be taken for another than was meant. */
export function refuseOtherOverrides(incoming: IncomingMessage, contextPath: string): void {
  const method = overrideOf(incoming, contextPath);
  if (method && method !== incoming.method)
    throw badArgument(`A ${incoming.method} cannot stand for ${method}. Only a POST can, for GET, PUT or DELETE`);
}
