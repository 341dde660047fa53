// For the commands that work through a running proxy.
import { isIPv6 } from 'node:net';
import { type Command, Option } from 'commander';
import { type Dispatcher, request } from 'undici';
import { messageOf } from '../../translators/model/errors.ts';
import { basicLogin, fedoraBase } from '../common/urls.ts';
import { loadSettings } from '../settings/settings.ts';
import { administratorOf, withLogin } from './administrator.ts';

const EXAMPLE = 'http://NAME:PASSWORD@127.0.0.1:8080/fedora';

const ON_LOOPBACK: Readonly<Record<string, string>> = { '0.0.0.0': '127.0.0.1', '::': '::1' };

/** Where the proxy with this config file listens on this machine, with an administrator's login. */
export function proxyIn(config: string, environment: NodeJS.ProcessEnv): string {
  const settings = loadSettings({ config }, environment);
  const login = administratorOf(settings);
  // A certificate is for the public name, and not for the address that the proxy listens on.
  if (!login || (settings.tls && !settings.publicUrl))
    throw new Error(
      `${config} does not tell ${login ? "the name in the proxy's certificate" : "an administrator's password"}. Give --proxy, as in ${EXAMPLE}`,
    );
  const host = ON_LOOPBACK[settings.host] ?? settings.host;
  const direct = `http://${isIPv6(host) ? `[${host}]` : host}:${settings.port}${settings.repository.contextPath}`;
  return withLogin((settings.tls && settings.publicUrl) || direct, login);
}

/** The action gets `proxy`, whichever of the two was given. */
export const addProxyOptions = (command: Command): Command =>
  command
    .addOption(
      new Option(
        '--config <file>',
        "the running proxy's config file, from which its address and a login are taken",
      ).env('FCREPO3_PROXY_CONFIG'),
    )
    .addOption(
      new Option('--proxy <url>', `the running proxy and an administrator's login, as in ${EXAMPLE}`).env(
        'FCREPO3_PROXY_PROXY',
      ),
    )
    .hook('preAction', () => {
      const { proxy, config } = command.opts<{ proxy?: string; config?: string }>();
      const isOutranked =
        command.getOptionValueSource('config') === 'cli' && command.getOptionValueSource('proxy') === 'env';
      if (proxy && !isOutranked) return;
      if (!config) throw new Error(`Name the running proxy with --config FILE, or with --proxy ${EXAMPLE}`);
      command.setOptionValue('proxy', proxyIn(config, process.env));
    });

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
