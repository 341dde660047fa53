// One schema gives the flags, the FCREPO3_PROXY_* variables, the keys of the config file and the help.

import { type Command, Option } from 'commander';
import { z } from 'zod';
import { siteLayoutsSchema } from '../../translators/ldp/layouts/index.ts';
import { accessOptions } from './access-options.ts';
import { httpUrl, number, option, postgresUrl, ranges, stompUrl, text, yesOrNo } from './option.ts';
import { repositoryOptions } from './repository-options.ts';

export const optionsSchema = z.strictObject({
  store: option(
    'url',
    'the REST URL of the Fedora 6 or 4 that keeps the content, or a container below it; a login may be in the URL',
    httpUrl,
  ),
  storeCa: option('file', 'certificates (PEM) to trust for the store', text.optional()),
  storeTimeout: option(
    'seconds',
    'how long to wait for the store to answer',
    number(z.number().positive()).default(120),
  ),
  ocflRoot: option(
    'folder',
    "Fedora 6's OCFL folder, which is only read, to find migrated versions and deleted objects that its API does not show",
    text.optional(),
  ),
  fedora4: option('url', 'another name for --store', z.never().optional()),
  fedora4Ca: option('file', 'another name for --store-ca', z.never().optional()),
  fedora4Timeout: option('seconds', 'another name for --store-timeout', z.never().optional()),
  port: option('number', 'the port to listen on', number(z.int().min(0).max(65535)).default(8080)),
  host: option('address', 'the address to listen on', text.default('127.0.0.1')),
  publicUrl: option('url', "the /fedora URL to put in answers, in place of the request's host", httpUrl.optional()),
  data: option(
    'dir',
    "the folder for the proxy's index (the catalog), its cache and its temporary files",
    text.default('data'),
  ),
  cacheSize: option(
    'MB',
    'how much small content to keep in the data folder, or 0 for none',
    number(z.int().min(0)).default(1024),
  ),
  readOnly: option('', 'refuse every write, and write nothing to the store', yesOrNo.default(false)),
  stopTimeout: option(
    'seconds',
    'how long a stop waits for writes that are under way',
    number(z.number().min(0)).default(60),
  ),
  maxAge: option(
    'seconds',
    'without --events, how long an object is served from the catalog before the store is asked whether it has changed',
    number(z.number().min(0)).default(60),
  ),
  events: option(
    'url',
    "the store's message broker, as stomp://HOST:PORT, so that other applications' changes show at once",
    stompUrl.optional(),
  ),
  sweepHours: option(
    'hours',
    'the pause between sweeps, which slowly read the whole store to find missed changes, or 0 for no sweeps',
    number(z.number().min(0)).default(24),
  ),
  snapshot: option(
    'when',
    'when Fedora 4 is asked to keep a version of content: once it is replaced, or as soon as it is written',
    z.enum(['replaced', 'written']).default('replaced'),
  ),
  parallelCommits: option(
    '',
    'let commits overlap, for a Fedora 4 with a database and many cores; a rare one then fails',
    yesOrNo.default(false),
  ),
  config: option('file', 'a JSON file with any of these options, such as init writes', text.optional()),
  layouts: siteLayoutsSchema.default([]),
  fedoraHome: option(
    'dir',
    "Fedora 3's FEDORA_HOME, from which users, policies and settings are read; it is never written to",
    text.optional(),
  ),
  ...accessOptions,
  services: option(
    'url',
    'the server of the web applications that ran beside Fedora 3, such as /saxon (default: that of --fedora3)',
    httpUrl.optional(),
  ),
  fetchHosts: option('list', 'the only hosts that content may be fetched from', z.string().optional()),
  fileFolders: option(
    'list',
    'the folders from which content with a file: location may be read, separated by commas (default: none)',
    z.string().optional(),
  ),
  trustedProxies: option(
    'list',
    'the addresses or ranges of web servers in front of the proxy, whose X-Forwarded-For is believed',
    ranges.default(''),
  ),
  metricsFrom: option(
    'list',
    'addresses and ranges that may read /metrics without a login, or none',
    ranges.or(z.literal('none')).default('127.0.0.1 ::1'),
  ),
  tlsCert: option('file', 'a certificate chain (PEM), to serve HTTPS', text.optional()),
  tlsKey: option('file', 'its private key (PEM)', text.optional()),
  ...repositoryOptions,
  logLevel: option(
    'level',
    'how much to log, from debug, which has every request, to silent',
    z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('info'),
  ),
  database: option(
    'url',
    'a PostgreSQL database for the catalog, which several proxies can share (default: SQLite in the data folder)',
    postgresUrl.optional(),
  ),
  databaseTimeout: option(
    'seconds',
    'how long to wait for PostgreSQL to answer, and how long a proxy that has stopped responding keeps its locks',
    number(z.number().min(1).max(3600)).default(10),
  ),
  messages: option(
    'url',
    "the broker to which Fedora 3's update messages are sent for GSearch and others, as stomp://HOST:PORT",
    stompUrl.optional(),
  ),
  fedora3: option(
    'url',
    "the /fedora URL of the Fedora 3 that objects are moved from, with an administrator's login in it",
    httpUrl.optional(),
  ),
  fedora3Storage: option(
    'dir',
    "Fedora 3's files, which are only read: its FEDORA_HOME, a folder with its objectStore and datastreamStore, or a folder of exports",
    text.optional(),
  ),
  fedora3Timeout: option(
    'seconds',
    'how long to wait for Fedora 3 to answer',
    number(z.number().positive()).default(600),
  ),
  newObjects: option(
    'where',
    'where new objects go during a cutover: to the store by default, or to fedora3 as in shadow mode; fedora4 is another name for store',
    z.enum(['store', 'fedora3', 'fedora4']).optional(),
  ),
  shadow: option(
    '',
    "rehearse the move: clients get Fedora 3's answers, which are compared with those from the store's copies",
    yesOrNo.default(false),
  ),
});

export type Options = z.output<typeof optionsSchema>;
export type OptionName = keyof Options;

/** Layouts and accounts are too much for a flag, and are given in the config file alone. */
export const OPTION_NAMES = Object.keys(optionsSchema.shape).filter(
  (name) => !['layouts', 'accounts'].includes(name),
) as OptionName[];

const kebab = (name: string): string => name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
export const flagOf = (name: string): string => `--${kebab(name)}`;
export const variableOf = (name: string): string => `FCREPO3_PROXY_${kebab(name).toUpperCase().replaceAll('-', '_')}`;

export function addOptions(command: Command): Command {
  for (const name of OPTION_NAMES) {
    const schema = optionsSchema.shape[name];
    const { value, description } = schema.meta() ?? {};
    const standard = schema.safeParse(undefined).data;
    command.addOption(
      new Option(
        value ? `${flagOf(name)} <${value}>` : flagOf(name),
        `${description}${!value || standard === undefined || standard === '' ? '' : ` (default: ${standard})`}`,
      ),
    );
  }
  return command.addHelpText(
    'after',
    `\nEach option is also a variable, such as ${variableOf('pidNamespace')}, and a key in the config file, such as pidNamespace.`,
  );
}
