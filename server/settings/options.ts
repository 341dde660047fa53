// One schema gives the flags, the FCREPO3_PROXY_* variables, the keys of the config file and the help.

import { type Command, Option } from 'commander';
import { z } from 'zod';
import { siteLayoutsSchema } from '../../translators/ldp/layouts/index.ts';
import { accessOptions } from './access-options.ts';
import { httpUrl, number, option, postgresUrl, ranges, stompUrl, text, yesOrNo } from './option.ts';
import { repositoryOptions } from './repository-options.ts';

export const optionsSchema = z.strictObject({
  store: option('url', 'the REST root of Fedora 4 or 6, or a container below it; a login may be in the URL', httpUrl),
  storeCa: option('file', 'certificates (PEM) to trust for the store', text.optional()),
  storeTimeout: option('seconds', 'how long the store may stay silent', number(z.number().positive()).default(120)),
  ocflRoot: option(
    'folder',
    "Fedora 6's storage root, only read, for migrated versions and deleted objects that HTTP hides",
    text.optional(),
  ),
  fedora4: option('url', 'another name for --store', z.never().optional()),
  fedora4Ca: option('file', 'another name for --store-ca', z.never().optional()),
  fedora4Timeout: option('seconds', 'another name for --store-timeout', z.never().optional()),
  port: option('number', 'the port to listen on', number(z.int().min(0).max(65535)).default(8080)),
  host: option('address', 'the address to listen on', text.default('127.0.0.1')),
  publicUrl: option('url', "the /fedora URL to put in answers, in place of the request's host", httpUrl.optional()),
  data: option('dir', 'the folder for the catalog and temporary files', text.default('data')),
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
    'how long a record is served without events before the store is asked again',
    number(z.number().min(0)).default(60),
  ),
  events: option('url', "The store's broker, as stomp://HOST:PORT, to hear of changes at once", stompUrl.optional()),
  sweepHours: option(
    'hours',
    'the pause between slow searches for changes, or 0 for none',
    number(z.number().min(0)).default(24),
  ),
  snapshot: option(
    'when',
    'when bytes get a version in Fedora 4: once replaced, or as soon as written',
    z.enum(['replaced', 'written']).default('replaced'),
  ),
  parallelCommits: option(
    '',
    'let commits overlap, for a Fedora 4 with a database and many cores; a rare one then fails',
    yesOrNo.default(false),
  ),
  config: option('file', 'a JSON file with layouts, and any of these options', text.optional()),
  layouts: siteLayoutsSchema.default([]),
  fedoraHome: option('dir', 'the old FEDORA_HOME, which is only read', text.optional()),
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
  trustedProxies: option('list', 'addresses and ranges whose X-Forwarded-For is believed', ranges.default('')),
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
    'how long PostgreSQL may stay silent, and how long a silent proxy keeps its locks',
    number(z.number().min(1).max(3600)).default(10),
  ),
  messages: option('url', "where to publish Fedora 3's messages, as stomp://HOST:PORT", stompUrl.optional()),
  fedora3: option(
    'url',
    "the old server's /fedora URL during a cutover, with an administrator's login in it",
    httpUrl.optional(),
  ),
  fedora3Storage: option(
    'dir',
    "the old server's files, which are only read: its FEDORA_HOME, a folder with its two stores, or a folder of exports",
    text.optional(),
  ),
  fedora3Timeout: option('seconds', 'how long Fedora 3 may stay silent', number(z.number().positive()).default(600)),
  newObjects: option(
    'where',
    'where new objects go during a cutover: to the store by default, or to fedora3 as in shadow mode; fedora4 is another name for store',
    z.enum(['store', 'fedora3', 'fedora4']).optional(),
  ),
  shadow: option(
    '',
    "during a cutover, give Fedora 3's answers, and compare them with those from the store's copies",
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
