// Fedora 3 stores its own address under a stand-in host, so that content survives a move to another server.
import { objectUri } from '../../model/identifiers.ts';

const LOCAL_ORIGIN = 'http://local.fedora.server';
const LOCAL_BASE = `${LOCAL_ORIGIN}/fedora`;

export const SERVICE_DEPLOYMENT = objectUri('fedora-system:ServiceDeployment-3.0');

/** Of a service deployment, these inline datastreams have the server's address translated too. */
export const holdsServiceUrls = (id: string): boolean => id === 'WSDL' || id === 'SERVICE-PROFILE';

function withStandIn(text: string, baseUrl: string, isWholeHost: boolean): string {
  const { host, port, pathname } = new URL(baseUrl);
  let result = text;
  for (const address of [host, port ? `localhost:${port}` : 'localhost']) {
    for (const origin of [`http://${address}`, `https://${address}`]) {
      result = result.replaceAll(`${origin}${pathname.replace(/\/$/, '')}/`, `${LOCAL_BASE}/`);
      if (isWholeHost) result = result.replaceAll(`${origin}/`, `${LOCAL_ORIGIN}/`);
    }
  }
  return result;
}

export const toLocalUrls = (text: string, baseUrl: string): string => withStandIn(text, baseUrl, true);

/**
 * A caller who names another port than the proxy's own came through a web server, which may have content of its own
 * beside the API. The stand-in would lose the way to that, so it is given only to the API's URLs.
 */
export const toStoredUrls = (text: string, baseUrl: string, ownUrl: string): string =>
  withStandIn(text, baseUrl, new URL(baseUrl).port === new URL(ownUrl).port);

export function toAbsoluteUrls(text: string, baseUrl: string): string {
  if (!text.includes(LOCAL_ORIGIN)) return text;
  const { origin } = new URL(baseUrl);
  return text.replaceAll(`${LOCAL_BASE}/`, () => `${baseUrl}/`).replaceAll(`${LOCAL_ORIGIN}/`, () => `${origin}/`);
}

/** An E or R location as it is stored. Old objects name a datastream by a method that Fedora 3 no longer has. */
export function toStoredLocation(url: string, baseUrl: string, ownUrl = baseUrl): string {
  return toStoredUrls(url, baseUrl, ownUrl).replaceAll('/fedora-system:3/getItem?itemID=', '/');
}
