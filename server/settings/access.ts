// The settings for logins, policies and outgoing requests.

import { existsSync, statSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { STOCK_ENFORCEMENT } from '../../translators/xacml/request.ts';
import type { AccessSettings } from '../access/access-control.ts';
import { plainAddress } from '../access/addresses.ts';
import { databaseUrl } from '../access/logins/drupal.ts';
import { drupalSitesIn, type LoginSource } from '../access/logins/login-sources.ts';
import { EVERYWHERE, effective, type UrlRule, type UrlRules } from '../access/logins/url-rules.ts';
import { type Account, userWith } from '../access/logins/users.ts';
import type { PolicySource } from '../access/policies/policy-files.ts';
import type { FedoraHome } from './fedora-home/fedora-home.ts';
import { homeSettings } from './home-settings.ts';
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

/** What the options name is asked even where the old server did not ask it. */
function loginSources({ drupalFilter }: Options, ofHome: readonly LoginSource[] = []): LoginSource[] {
  return [
    ...(ofHome.includes('accounts') ? [] : ['accounts' as const]),
    ...ofHome,
    ...(drupalFilter && !ofHome.includes('drupal') ? ['drupal' as const] : []),
  ];
}

function urlRules({ requireLogin, requireHttps }: Options, ofHome: UrlRules | undefined): UrlRules {
  const chosen = (when: string | undefined, rules: readonly UrlRule[] = []): readonly UrlRule[] =>
    when === undefined ? effective(rules) : when === 'always' ? EVERYWHERE : [];
  return { login: chosen(requireLogin, ofHome?.login), https: chosen(requireHttps, ofHome?.https) };
}

/** Whoever names policies or addresses wants them enforced, even if the old server enforced none. */
function enforceMode(
  { enforceMode, policies, manageFrom }: Options,
  home: FedoraHome | undefined,
): Options['enforceMode'] {
  const wantsPolicies = (policies ?? manageFrom) !== undefined && home?.enforcement.mode === 'permit-all-requests';
  return enforceMode ?? (wantsPolicies ? 'enforce-policies' : undefined);
}

function fileFoldersOf({ fileFolders = '' }: Options): string[] {
  const folders = fileFolders
    .split(',')
    .map((folder) => folder.trim())
    .filter(Boolean);
  const odd = folders.find(
    (folder) => !isAbsolute(folder) || !statSync(folder, { throwIfNoEntry: false })?.isDirectory(),
  );
  if (odd) throw new Error(`--file-folders: ${odd} must be the absolute path of a folder that exists`);
  return folders;
}

export function accessSettings(options: Options, home: FedoraHome | undefined): AccessSettings {
  const { policies: folder, drupalFilter, fetchHosts, resourceIndex } = options;
  if (folder && !existsSync(folder)) throw new Error(`${folder}: there is no such folder`);
  if (drupalFilter && !existsSync(drupalFilter)) throw new Error(`${drupalFilter}: there is no such file`);
  const drupalFile = drupalFilter ?? home?.drupalFile;
  const drupalSites = drupalSitesIn(drupalFile);
  const backends = [options.store, options.events, options.messages, options.database, ...drupalSites.map(databaseUrl)];
  const [enforcement, mode] = [home?.enforcement ?? STOCK_ENFORCEMENT, enforceMode(options, home)];
  return {
    loginSources: loginSources(options, home?.loginSources),
    accounts: ownAccounts(options),
    usersFile: options.users,
    drupalFile,
    drupalSites,
    roleAttributes: home?.roleAttributes ?? [],
    urlRules: urlRules(options, home?.urlRules),
    policies: policySource(options, home?.policies),
    enforcement: { ...enforcement, mode: mode ?? enforcement.mode },
    clientLookups: home?.clientLookups ?? true,
    resourceIndex: resourceIndex ? resourceIndex === 'on' : (home?.resourceIndex ?? true),
    homeSettings: homeSettings(
      home?.findings ?? [],
      { ...options, enforceMode: mode },
      wordsOf(options.ignoreSettings ?? ''),
    ),
    fetching: {
      fileFolders: fileFoldersOf(options),
      allowedHosts: fetchHosts === undefined ? undefined : wordsOf(fetchHosts),
      backends: backends.flatMap((url) => (url && URL.canParse(url) ? url : [])),
      fedora3: options.fedora3,
      services: options.services ?? options.fedora3,
      publicUrl: options.publicUrl,
    },
  };
}
