import { dirname, resolve } from 'node:path';
import { createSecureContext } from 'node:tls';
import type { z } from 'zod';
import { messageOf } from '../../translators/model/errors.ts';
import { STOCK_ALIASES } from '../../translators/query/languages/aliases.ts';
import type { AccessSettings } from '../access/access-control.ts';
import { canLogIn } from '../access/access-control.ts';
import { isRange } from '../access/addresses.ts';
import type { DatabaseSettings } from '../catalog/postgres/database.ts';
import type { QuerySettings } from '../catalog/search/process-search.ts';
import { fedoraBase } from '../common/urls.ts';
import { readFileAs, readJsonFile } from '../content/files.ts';
import type { CutoverSettings } from '../cutover/turn.ts';
import type { RepositorySettings } from '../repository/settings.ts';
import type { StorageLayout } from '../sources/storage/layout.ts';
import type { ConnectionOptions } from '../stores/ldp/connection.ts';
import { accessSettings, wordsOf } from './access.ts';
import { ACCESS_PATH_OPTIONS } from './access-options.ts';
import { readFedoraHome } from './fedora-home/fedora-home.ts';
import { settingsBeside, storageLayout } from './fedora-home/storage.ts';
import { flagOf, OPTION_NAMES, type Options, optionsSchema, variableOf } from './options.ts';
import { repositorySettings } from './repository.ts';

export interface Settings
  extends Pick<
    Options,
    | 'port'
    | 'host'
    | 'publicUrl'
    | 'data'
    | 'cacheSize'
    | 'maxAge'
    | 'events'
    | 'messages'
    | 'sweepHours'
    | 'snapshot'
    | 'ocflRoot'
    | 'parallelCommits'
    | 'layouts'
    | 'uploadMinutes'
    | 'logLevel'
    | 'stopTimeout'
  > {
  readonly store: ConnectionOptions;
  readonly database?: DatabaseSettings;
  /** The live old server. */
  readonly fedora3?: ConnectionOptions;
  /** Its files. */
  readonly fedora3Files?: StorageLayout;
  readonly cutover: CutoverSettings;
  readonly repository: RepositorySettings;
  readonly queries: QuerySettings;
  readonly access: AccessSettings;
  /** By choice, or since nobody can log in. */
  readonly readOnly: boolean;
  readonly whyReadOnly?: string;
  readonly metricsFrom: readonly string[];
  readonly trustedProxies: readonly string[];
  readonly tls?: { readonly cert: string; readonly key: string };
  readonly warnings: readonly string[];
}

type Values = Readonly<Record<string, unknown>>;

interface Source {
  readonly values: Values;
  /** How to tell the user where a value came from. */
  readonly place: (name: string) => string;
}

const PATH_OPTIONS = [
  'data',
  'fedoraHome',
  'fedora3Storage',
  'storeCa',
  'ocflRoot',
  'fedora4Ca',
  'tlsCert',
  'tlsKey',
  ...ACCESS_PATH_OPTIONS,
];

function configSource(file: string): Source {
  const entries = Object.entries(readJsonFile(file)).map(([key, value]) => {
    const name = OPTION_NAMES.find((known) => flagOf(known) === flagOf(key)) ?? key;
    return [name, PATH_OPTIONS.includes(name) && typeof value === 'string' ? resolve(dirname(file), value) : value];
  });
  return { values: Object.fromEntries(entries), place: (name) => `${name} in ${file}` };
}

/** The options that have another name. */
const OTHER_NAMES = { store: 'fedora4', storeCa: 'fedora4Ca', storeTimeout: 'fedora4Timeout' };

function withOneName({ values: given, place }: Source): Source {
  const [values, used] = [{ ...given }, new Map<string, string>()];
  for (const [name, other] of Object.entries(OTHER_NAMES).filter(([, other]) => given[other] !== undefined)) {
    if ((given[name] ?? given[other]) !== given[other])
      throw new Error(`${place(name)} and ${place(other)} are one setting, and their values differ`);
    [values[name], values[other]] = [given[other], undefined];
    used.set(name, other);
  }
  return { values, place: (name) => place(used.get(name) ?? name) };
}

/** Of a bad key, or of a value that fits no alternative, Zod says only that it is invalid. */
function causeOf(issue: z.core.$ZodIssue): string {
  const inner = issue.code === 'invalid_key' ? issue.issues : issue.code === 'invalid_union' ? issue.errors.flat() : [];
  return (inner.find(({ code }) => code !== 'invalid_type') ?? issue).message;
}

function parseOptions(sources: readonly Source[]): Options {
  const sourceOf = (name: string): Source | undefined => sources.find(({ values }) => values[name] !== undefined);
  const names = new Set(sources.flatMap(({ values }) => Object.keys(values)));
  const result = optionsSchema.safeParse(
    Object.fromEntries([...names].map((name) => [name, sourceOf(name)?.values[name]])),
  );
  if (result.success) return result.data;
  const placeOf = (path: readonly PropertyKey[]): string => {
    const name = path.map(String).reduce((all, key) => (/^\d+$/.test(key) ? `${all}[${key}]` : `${all}.${key}`));
    return (sourceOf(String(path[0]))?.place ?? flagOf)(name);
  };
  const problems = result.error.issues.flatMap((issue) =>
    issue.code === 'unrecognized_keys'
      ? issue.keys.map((key) => `${placeOf([...issue.path, key])}: is not known`)
      : `${placeOf(issue.path)}: ${causeOf(issue)}`,
  );
  const next = sourceOf('store')
    ? 'fcrepo3-proxy serve --help describes each option.'
    : 'Name the REST root of Fedora 4 or 6, as in --store http://localhost:8080/rest';
  throw new Error([...problems, next].join('\n'));
}

function tlsOf({ tlsCert, tlsKey }: Options): Settings['tls'] {
  if (!tlsCert !== !tlsKey) throw new Error('--tls-cert and --tls-key must be given together');
  if (!tlsCert || !tlsKey) return undefined;
  const tls = { cert: readFileAs(tlsCert, String), key: readFileAs(tlsKey, String) };
  try {
    createSecureContext(tls);
  } catch (error) {
    throw new Error(
      `--tls-cert and --tls-key must be a certificate and its unencrypted key, in PEM: ${messageOf(error)}`,
    );
  }
  return tls;
}

/** A misspelt variable would otherwise go unnoticed. */
function strayVariables(environment: NodeJS.ProcessEnv): string[] {
  const known = [...OPTION_NAMES, 'proxy'].map(variableOf);
  return Object.keys(environment)
    .filter((name) => name.startsWith(variableOf('')) && !known.includes(name))
    .map((name) => `The variable ${name} is no setting, and is ignored`);
}

function cutoverOf({ fedora3, newObjects, shadow }: Options): CutoverSettings {
  if (!fedora3 && (shadow || newObjects === 'fedora3'))
    throw new Error(`${shadow ? '--shadow' : '--new-objects fedora3'} needs the old server's URL in --fedora3`);
  return {
    shadow,
    newObjects: (newObjects ?? (shadow && 'fedora3')) === 'fedora3' ? 'fedora3' : 'fedora4',
  };
}

function querySettingsOf({ queryTimeout, queryProcesses, queryAliases = '' }: Options): QuerySettings {
  const aliases = [...queryAliases.matchAll(/([^\s=]+)=(\S+)/g)].map(([, name, uri]) => [name, uri]);
  return {
    timeoutSeconds: queryTimeout,
    processes: queryProcesses,
    aliases: { ...Object.fromEntries(aliases), ...STOCK_ALIASES },
  };
}

function whyReadOnlyOf({ readOnly }: Options, access: AccessSettings): string | undefined {
  if (readOnly) return 'The proxy is read-only, as --read-only asks';
  if (canLogIn(access)) return undefined;
  return 'No users are configured, so the proxy is read-only. Use --fedora-home, --users or --admin';
}

/** A flag wins over a variable, that over the config file, and that over FEDORA_HOME. */
export function loadSettings(flags: Values, environment: NodeJS.ProcessEnv = {}, defaults: Values = {}): Settings {
  const variables = Object.fromEntries(OPTION_NAMES.map((name) => [name, environment[variableOf(name)] || undefined]));
  const sources: Source[] = [
    { values: flags, place: flagOf },
    { values: variables, place: variableOf },
  ];
  const given = (name: string): unknown =>
    sources.map(({ values }) => values[name]).find((value) => value !== undefined);
  const config = given('config');
  if (typeof config === 'string') sources.push(configSource(config));
  const storage = given('fedora3Storage');
  if (typeof storage === 'string')
    sources.push({
      values: settingsBeside(storage, given('fedoraHome') !== undefined),
      place: () => '--fedora3-storage',
    });
  const fedoraHome = given('fedoraHome');
  const home = typeof fedoraHome === 'string' ? readFedoraHome(fedoraHome) : undefined;
  if (home) sources.push({ values: home.options, place: (name) => `the setting in fedora.fcfg for ${flagOf(name)}` });
  const options = parseOptions([...sources, { values: defaults, place: flagOf }].map(withOneName));
  const publicUrl = options.publicUrl && fedoraBase(new URL(options.publicUrl), options.contextPath);
  const access = accessSettings({ ...options, publicUrl }, home);
  const whyReadOnly = whyReadOnlyOf(options, access);
  return {
    ...options,
    publicUrl,
    store: {
      url: options.store,
      timeoutSeconds: options.storeTimeout,
      certificateAuthority: options.storeCa && readFileAs(options.storeCa, String),
    },
    repository: repositorySettings(options, home?.extensions),
    database: options.database ? { url: options.database, timeoutSeconds: options.databaseTimeout } : undefined,
    fedora3: options.fedora3 ? { url: options.fedora3, timeoutSeconds: options.fedora3Timeout } : undefined,
    fedora3Files: options.fedora3Storage ? storageLayout(options.fedora3Storage, options.fedoraHome) : undefined,
    cutover: cutoverOf(options),
    queries: querySettingsOf(options),
    access,
    readOnly: whyReadOnly !== undefined,
    whyReadOnly,
    metricsFrom: wordsOf(options.metricsFrom).filter(isRange),
    trustedProxies: wordsOf(options.trustedProxies),
    tls: tlsOf(options),
    warnings: [...strayVariables(environment), ...(home?.warnings ?? [])],
  };
}
