// The settings for logins, policies and outgoing requests.
import { existsSync } from 'node:fs';
import type { AccessSettings } from '../access/access-control.ts';
import { plainAddress } from '../access/addresses.ts';
import { readDrupalSites } from '../access/logins/drupal.ts';
import { type Account, userWith } from '../access/logins/users.ts';
import type { PolicySource } from '../access/policies/policy-files.ts';
import { readXmlFile } from '../files.ts';
import type { FedoraHome } from './fedora-home/fedora-home.ts';
import type { Options } from './options.ts';

export const wordsOf = (list: string): string[] => list.split(/[\s,]+/).filter(Boolean);

function ownAccounts({ accounts, admin }: Options): Account[] {
  const hashed = accounts.map(({ name, passwordHash, roles }) => ({
    ...userWith(name, { fedoraRole: roles }),
    secret: { hash: passwordHash },
  }));
  const [name, ...rest] = admin?.split(':') ?? [];
  return name
    ? [...hashed, { ...userWith(name, { fedoraRole: ['administrator'] }), secret: { password: rest.join(':') } }]
    : hashed;
}

function policySource({ policies: folder, manageFrom }: Options, ofHome: PolicySource | undefined): PolicySource {
  const source = folder ? { folder, stock: false } : (ofHome ?? { stock: true });
  if (manageFrom === undefined) return source;
  if (!source.stock)
    throw new Error(
      `--manage-from changes only the built-in policies. Name the addresses in those in ${source.folder}`,
    );
  return { ...source, managers: manageFrom === 'any' ? 'any' : wordsOf(manageFrom).map(plainAddress) };
}

export function accessSettings(options: Options, home: FedoraHome | undefined): AccessSettings {
  const { policies: folder, drupalFilter, fetchHosts } = options;
  if (folder && !existsSync(folder)) throw new Error(`${folder}: there is no such folder`);
  const drupalSites = drupalFilter ? readXmlFile(drupalFilter, readDrupalSites) : [];
  const databases = drupalSites.map(
    ({ kind, host, port }) => `${kind}://${host.includes(':') ? `[${host}]` : host}:${port}`,
  );
  const backends = [options.fedora4, options.events, options.messages, options.database, ...databases];
  return {
    accounts: ownAccounts(options),
    usersFile: options.users,
    drupalSites,
    policies: policySource(options, home?.policies),
    fetching: {
      allowedHosts: fetchHosts === undefined ? undefined : wordsOf(fetchHosts),
      backends: backends.flatMap((url) => (url && URL.canParse(url) ? url : [])),
      fedora3: options.fedora3,
      services: options.services ?? options.fedora3,
      publicUrl: options.publicUrl,
    },
  };
}
