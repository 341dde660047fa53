// Finds out the settings for a site from its FEDORA_HOME and its servers. It only reads.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { messageOf } from '../../../translators/model/errors.ts';
import { decodePlainText } from '../../../translators/xml/decode.ts';
import { readFileAs, readXmlFile } from '../../content/files.ts';
import { inspectStore } from '../../open-store.ts';
import { type OldServer, readOldServer } from '../../settings/fedora-home/repository.ts';
import { settingLine } from '../../settings/home-settings.ts';
import { loadSettings, type Settings } from '../../settings/settings.ts';
import { Fedora3Connection } from '../../sources/fedora3/connection.ts';
import { Fedora3Reader } from '../../sources/fedora3/reader.ts';
import { WrongRepository } from '../../stores/errors.ts';
import { Connection } from '../../stores/ldp/connection.ts';
import { administratorOf, withLogin } from '../administrator.ts';
import { type Ask, insist } from './questions.ts';

export const STARTING_POINTS = ['server', 'files', 'store'] as const;

export interface Given {
  readonly from: (typeof STARTING_POINTS)[number];
  readonly fedoraHome?: string;
  readonly store?: string;
  readonly storePasswordFile?: string;
  readonly storeCa?: string;
  readonly fedora3?: string;
  readonly events?: string;
  readonly messages?: string;
  readonly port?: string;
}

export interface Site {
  /** The config file's keys, in order. The guides delete the line of `fedora3`, so that is never the last. */
  readonly config: Readonly<Record<string, string | number | undefined>>;
  readonly settings: Settings;
  /** What was found, and what is left to see to, as sentences. */
  readonly found: readonly string[];
  readonly warnings: readonly string[];
}

const PATIENCE_SECONDS = 20;
const FIRST_PORT = 8081;

const shown = (url: string): string => withLogin(url, { name: '', password: '' });

async function storeName(settings: Settings): Promise<string> {
  const connection = new Connection({ ...settings.store, timeoutSeconds: PATIENCE_SECONDS });
  return (await inspectStore(connection, settings).finally(() => connection.close())).name;
}

/** Gives the store's name, and its URL with the login that it wants. */
async function reachStore(
  config: { store: string },
  passwordFile: string | undefined,
  ask: Ask,
): Promise<[name: string, url: string]> {
  const attempt = async (store: string): Promise<[string, string]> => [
    await storeName(loadSettings({ ...config, store })),
    store,
  ];
  const { username, password: known } = new URL(config.store);
  if (known && !passwordFile) return attempt(config.store);
  const wantsLogin = (error: unknown): undefined => {
    if (!(error instanceof WrongRepository && /answered 40[13]\b/.test(error.message))) throw error;
  };
  const open = username || passwordFile ? undefined : await attempt(config.store).catch(wantsLogin);
  if (open) return open;
  const name = decodeURIComponent(username) || 'fedoraAdmin';
  const password = passwordFile
    ? readFileAs(passwordFile, decodePlainText).replace(/\r?\n$/, '')
    : await insist(
        ask(`What is the password of ${name} in the store?`, true),
        `The store wants a login. Put the password of ${name} in a file, and name that with --store-password-file.`,
      );
  const refusal = `The store refuses that password for ${name}. For another user, give --store http://NAME@HOST:PORT/…`;
  return (
    (await attempt(withLogin(config.store, { name, password })).catch(wantsLogin)) ?? Promise.reject(new Error(refusal))
  );
}

/** Gives its URL with an administrator's login. */
async function reachFedora3(given: Given, { port }: OldServer, settings: Settings, ask: Ask): Promise<string> {
  const otherwise =
    'If Fedora 3 is off for good, give --from files. If the content is in the store already, give --from store.';
  // The stock policies allow management from loopback alone, whatever fedoraServerHost says.
  const url =
    given.fedora3 ??
    (port ? `http://localhost:${port}${settings.repository.contextPath}` : undefined) ??
    (await insist(ask("What is Fedora 3's URL?"), `Give Fedora 3's URL with --fedora3. ${otherwise}`));
  if (!/^https?:/.test(url) || !URL.canParse(url))
    throw new Error('--fedora3 must be a URL such as http://localhost:8080/fedora');
  const login = new URL(url).password ? undefined : administratorOf(settings);
  if (!login && !new URL(url).password)
    throw new Error(
      'fedora-users.xml has no administrator. Put one in the variable FCREPO3_PROXY_FEDORA3, as in http://NAME:PASSWORD@localhost:8080/fedora',
    );
  const complete = login ? withLogin(url, login) : url;
  const connection = new Fedora3Connection({ url: complete, timeoutSeconds: PATIENCE_SECONDS });
  try {
    await new Fedora3Reader(connection).check();
    return complete;
  } catch (error) {
    throw new Error(
      `${messageOf(error)}\nIt was looked for at ${shown(url)}. Start it, or give its URL with --fedora3. ${otherwise}`,
    );
  } finally {
    await connection.close();
  }
}

function ownPort(others: readonly (string | undefined)[]): number {
  const taken = others.map((url) => Number(URL.parse(url ?? '')?.port));
  let port = FIRST_PORT;
  while (taken.includes(port)) port++;
  return port;
}

export async function discover(given: Given, ask: Ask): Promise<Site> {
  if (given.fedora3 && given.from !== 'server') throw new Error(`--fedora3 does not go with --from ${given.from}`);
  const fedoraHome = resolve(
    given.fedoraHome ??
      (await insist(ask("Where is Fedora 3's FEDORA_HOME?"), 'Name the old FEDORA_HOME with --fedora-home.')),
  );
  const asked =
    given.store ??
    (await insist(
      ask('What is the REST URL of Fedora 6 or 4, such as http://localhost:8082/fcrepo/rest?'),
      'Name the REST URL of Fedora 6 or 4, as in --store http://localhost:8082/fcrepo/rest',
    ));
  const base = { store: asked, storeCa: given.storeCa && resolve(given.storeCa), fedoraHome };
  const first = loadSettings({ ...base, events: given.events, messages: given.messages, port: given.port });
  const fcfg = join(fedoraHome, 'server/config/fedora.fcfg');
  const old = existsSync(fcfg) ? readXmlFile(fcfg, readOldServer) : { sendsMessages: false };
  const [name, store] = await reachStore(base, given.storePasswordFile, ask);
  const fedora3 = given.from === 'server' ? await reachFedora3(given, old, first, ask) : undefined;
  const events =
    given.events ??
    (await ask(`Where is ${name}'s message broker, such as stomp://localhost:61613? Press Enter if it has none.`));
  const messages = given.messages ?? (old.sendsMessages ? events : undefined);
  const fedora3Storage = given.from === 'files' ? fedoraHome : undefined;
  const port = given.port ? first.port : ownPort([store, fedora3]);
  const config = { ...base, store, events, messages, fedora3, fedora3Storage, host: first.host, port };
  const settings = loadSettings(config);
  const { drupalSites, homeSettings, policies } = settings.access;
  const found = [
    `${name} answers at ${shown(store)}.`,
    fedora3 && `Fedora 3 answers at ${shown(fedora3)}, and accepts the administrator's login.`,
    fedora3Storage && `Fedora 3's files will be read from ${fedoraHome}.`,
    drupalSites.length > 0 && `Drupal's users can log in. Sites in filter-drupal.xml: ${drupalSites.length}.`,
    policies.folder && `The XACML policies will be read from ${policies.folder}.`,
    messages && `Fedora 3's update messages will go to ${shown(messages)}.`,
  ];
  const warnings = [
    ...homeSettings
      .filter(({ outcome }) => outcome === 'refused')
      .map((setting) => `The proxy will not start with this setting. ${settingLine(setting)}`),
    ...settings.warnings,
    settings.whyReadOnly,
    old.sendsMessages &&
      !messages &&
      'Fedora 3 sends update messages, and the proxy has no broker for them. If GSearch or another program listens to them, add "messages" to the config file.',
  ];
  const sentences = (lines: readonly unknown[]): string[] => lines.filter((line) => typeof line === 'string');
  return { config, settings, found: sentences(found), warnings: sentences(warnings) };
}
