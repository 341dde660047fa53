// Tells reads from writes. Whatever is not known to be a read counts as a write.
import { API_A, API_M, isSoapRead } from '../fedora3/soap/contract.ts';
import type { Request } from './scenario.ts';

// A GET below /management mints PIDs or converts datastreams, and one below /services may call any operation.
const READ_BY_GET =
  /^\/(?:$|(?:objects|get|getObjectHistory|listDatastreams|listMethods|describe|user|search|risearch|sparql|oai|wsdl|schema)(?:\/|$))/;
const READ_BY_POST = /^\/(?:search|risearch|sparql|oai)\/?$/;
const SOAP = /^\/services\/(?:access|management)(?:MTOM)?\/?$/;
const SOAP_WRITES = Object.keys(API_M).filter((name) => !isSoapRead(name));
const SOAP_READS = Object.keys({ ...API_A, ...API_M }).filter(isSoapRead);

/** The path as a server will route it, or undefined if servers may disagree on that. */
export function routeOf(path: string): string | undefined {
  const route = path
    .replace(/\?.*/s, '')
    .replace(/%([0-7][\da-f])/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
  return /\\|\/\.\.?(?:[/;]|$)/.test(route) ? undefined : route;
}

export const queryOf = (path: string): URLSearchParams => new URLSearchParams(/\?(.*)/s.exec(path)?.[1]);

export const bodyTextOf = ({ body, base64 }: Request): string =>
  base64 === undefined ? (body ?? '') : Buffer.from(base64, 'base64').toString();

/** The operation of a SOAP call that names no write anywhere. */
export function soapReadOf(request: Request): string | undefined {
  const text = bodyTextOf(request);
  const action = Object.entries(request.headers ?? {}).find(([name]) => name.toLowerCase() === 'soapaction')?.[1];
  if (SOAP_WRITES.some((name) => new RegExp(`[<:]${name}[\\s/>]`).test(text) || action?.includes(name))) return;
  return SOAP_READS.find((name) => new RegExp(`<(?:[\\w.-]+:)?${name}[\\s/>]`).test(text));
}

export function isRead(request: Request): boolean {
  const { method, path, headers = {} } = request;
  const route = routeOf(path);
  // Fedora 3's REST framework lets either of these stand for the method.
  const overridden = queryOf(path).has('_method') || Object.keys(headers).some((name) => /method/i.test(name));
  if (route === undefined || overridden) return false;
  if (method === 'POST') return SOAP.test(route) ? soapReadOf(request) !== undefined : READ_BY_POST.test(route);
  if (method !== 'GET' && method !== 'HEAD') return false;
  if (SOAP.test(route)) return /\?wsdl$/i.test(path);
  return READ_BY_GET.test(route) && !/^\/objects\/+(?:nextPID|new)(?:[/;]|$)/.test(route);
}

/** It goes on with a search, by a token that only the server that gave it knows. */
export const isResumption = (request: Request): boolean =>
  /(?:^|[?&<:])(?:sessionToken|resumptionToken)[=>][^&<]/.test(`${request.path}&${bodyTextOf(request)}`);

const read = (path: string): Request => ({ method: 'GET', path });

/** The reads of an object that need nothing but its PID. */
export function objectReads(pid: string): Request[] {
  const object = `/objects/${encodeURIComponent(pid).replace('%3A', ':')}`;
  const triples = new URLSearchParams({ type: 'triples', lang: 'spo', format: 'N-Triples' });
  triples.set('query', `<info:fedora/${pid}> * *`);
  return [
    `${object}?format=xml`,
    `${object}/versions?format=xml`,
    `${object}/datastreams?format=xml`,
    `${object}/methods?format=xml`,
    `${object}/relationships?format=n-triples`,
    `${object}/objectXML`,
    `/risearch?${triples}`,
  ].map(read);
}

/** The reads of a datastream whose versions have these dates. */
export function datastreamReads(pid: string, id: string, dates: readonly string[]): Request[] {
  const datastream = `/objects/${encodeURIComponent(pid).replace('%3A', ':')}/datastreams/${encodeURIComponent(id)}`;
  const earlier = [...new Set(dates)].sort((a, b) => Date.parse(a) - Date.parse(b)).slice(0, -1);
  return [
    `${datastream}?format=xml`,
    `${datastream}/history?format=xml`,
    `${datastream}/content`,
    ...earlier.map((date) => `${datastream}/content?asOfDateTime=${encodeURIComponent(date)}`),
  ].map(read);
}
