// Takes logins out of what is about to be recorded or logged.
import type { Request } from './scenario.ts';

/** A list of what to keep, since a site's single sign-on may use any header at all. */
const KEPT_HEADERS = [
  'accept',
  'content-type',
  'soapaction',
  'range',
  'if-range',
  'if-none-match',
  'if-modified-since',
];
const SECRET = String.raw`[\w.-]*(?:pass(?:word|wd|phrase)|pwd|secret|api[_-]?key|(?:access|auth|id)[_-]?token)|pass|pw|token|ticket|auth|authorization|jsessionid`;
const PARAMETER = new RegExp(
  String.raw`((?:^|[?&;]|%3F|%26)(?:${SECRET})(?:=|%3D))(?:(?<==)[^&\s"'<]*|(?:(?!%26)[^&\s"'<])*)`,
  'gi',
);
const URL_LOGIN = /(?<=:\/\/)[^\s/?#"<>]*@/g;
const ENCODED_URL_LOGIN = /(?<=(?::|%3A)%2F%2F)(?:(?!%2F)[^\s/&"<>])*(?:@|%40)|(?<=:\/\/)[^\s/?#&"<>]*%40/gi;
const PASSWORD_ELEMENT = /(<(?:[\w-]+:)?password\b[^<>]*>)[^<]+/gi;

/** Without logins in URLs, secrets in queries and forms, and passwords in SOAP headers. */
export const withoutSecrets = (text: string): string =>
  text.replace(URL_LOGIN, '').replace(ENCODED_URL_LOGIN, '').replace(PARAMETER, '$1').replace(PASSWORD_ELEMENT, '$1');

/** Braces are encoded, so that nothing in it is taken for a placeholder. */
export const recordablePath = (path: string): string =>
  withoutSecrets(path.replace(/;jsessionid=[^/?]*/gi, '')).replace(/[{}]/g, encodeURIComponent);

export function recordableHeaders(headers: Readonly<Record<string, unknown>>): Pick<Request, 'headers'> {
  const kept = KEPT_HEADERS.filter((name) => typeof headers[name] === 'string');
  return kept.length ? { headers: Object.fromEntries(kept.map((name) => [name, String(headers[name])])) } : {};
}

/** The name in a Basic login, or null if there is none. */
export function userOf(authorization = ''): string | null {
  const login = Buffer.from(/^Basic +(\S+)/i.exec(authorization)?.[1] ?? '', 'base64').toString();
  return /^([^:]+):/.exec(login)?.[1] ?? null;
}
