// The parts of the URLs that settings give.

export const STOCK_CONTEXT_PATH = '/fedora';

/** The header for the login in a URL, if it has one. */
export function basicLogin({ username, password }: URL): Record<string, string> {
  const login = Buffer.from(decodeURIComponent(`${username}:${password}`)).toString('base64');
  return username ? { authorization: `Basic ${login}` } : {};
}

/** Without its login or a final slash. A URL with no path stands for the context path. */
export const fedoraBase = ({ origin, pathname }: URL, contextPath = STOCK_CONTEXT_PATH): string =>
  origin + (pathname.replace(/\/+$/, '') || contextPath);

/** As a socket takes it, which for IPv6 is without the brackets. */
export const bareHost = (hostname: string): string => hostname.replace(/^\[|\]$/g, '');

/** By this a proxy tells another, which it takes for a Fedora 3, that it will serve the object from its FOXML alone. */
export const COPYING_HEADER = 'x-fcrepo3-proxy-copying';
