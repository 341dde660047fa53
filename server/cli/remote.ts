// For the commands that work through a running proxy.
import { Option } from 'commander';
import { type Dispatcher, request } from 'undici';
import { messageOf } from '../../translators/model/errors.ts';
import { basicLogin, fedoraBase } from '../common/urls.ts';

const EXAMPLE = 'http://NAME:PASSWORD@127.0.0.1:8080/fedora';

export const proxyOption = (): Option =>
  new Option('--proxy <url>', `the proxy, as in ${EXAMPLE}`).env('FCREPO3_PROXY_PROXY').makeOptionMandatory();

type Request = [given: string, method: 'GET' | 'POST', path: string, content?: string];

/** Makes a call below `/admin`, and gives the body of its success. */
export async function callProxy(...[given, method, path, content]: Request): Promise<Dispatcher.ResponseData['body']> {
  if (!/^https?:/.test(given) || !URL.canParse(given)) throw new Error(`--proxy must be a URL such as ${EXAMPLE}`);
  const proxy = new URL(given);
  const url = `${fedoraBase(proxy)}/admin/${path}`;
  const { statusCode, body } = await request(url, {
    method,
    headers: basicLogin(proxy),
    body: content,
    headersTimeout: 0,
  }).catch((error) => {
    throw new Error(`No proxy answers at ${proxy.origin}: ${messageOf(error)}. Start it with serve.`);
  });
  if (statusCode < 300) return body;
  const text = await body.text();
  if (statusCode === 401 || statusCode === 403) throw new Error(`--proxy needs an administrator's login: ${EXAMPLE}`);
  throw new Error(`${url} answered ${statusCode}: ${text.slice(0, 200)}`);
}

export const askProxy = async <T>(...request: Request): Promise<T> =>
  (await callProxy(...request)).json() as Promise<T>;
