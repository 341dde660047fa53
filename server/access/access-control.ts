// Sets up logins, policies and outgoing requests from the settings, and keeps them in step with their files.

import type { Logger } from 'pino';
import { reloadOnChange } from './file-changes.ts';
import { databaseUrl } from './logins/drupal.ts';
import { allAccounts, canLogIn, type LoginSettings, LoginSources } from './logins/login-sources.ts';
import { Logins } from './logins/logins.ts';
import type { UrlRules } from './logins/url-rules.ts';
import type { FetchRules } from './outgoing/connector.ts';
import { Fetcher } from './outgoing/fetcher.ts';
import { Access, type EnforcementSettings } from './policies/enforcement.ts';
import { danglingLinkWarnings, loadPolicies, type PolicySource, policyFiles } from './policies/policy-files.ts';

export { allAccounts, canLogIn };

/** What has become of one setting of the old FEDORA_HOME. */
export interface HomeSetting {
  readonly file: string;
  readonly setting: string;
  readonly outcome: 'honoured' | 'irrelevant' | 'refused' | 'overridden';
  /** For a person: what follows from it, and for a refused one the flag that overrides it. */
  readonly note: string;
}

export interface AccessSettings extends LoginSettings, EnforcementSettings {
  readonly urlRules: UrlRules;
  readonly policies: PolicySource;
  readonly fetching: FetchRules;
  readonly homeSettings: readonly HomeSetting[];
}

export interface AccessControl {
  readonly logins: Logins;
  readonly access: Access;
  readonly fetcher: Fetcher;
  close(): Promise<void>;
}

const RELOAD_MS = 1000;

export function openAccessControl(settings: AccessSettings, ownBaseUrl: () => string, log: Logger): AccessControl {
  const { policies, fetching } = settings;
  // A database that is named later must not be fetched from either.
  const backends = [...fetching.backends];
  const sources = new LoginSources(settings, log, (sites) =>
    backends.push(...sites.map(databaseUrl).filter((url) => URL.canParse(url) && !backends.includes(url))),
  );
  const fetcher = new Fetcher(ownBaseUrl, { ...fetching, backends });
  const access = new Access(settings, fetcher, ownBaseUrl, log);
  access.reload = () => {
    access.policies = loadPolicies(policies);
    for (const warning of danglingLinkWarnings(policies)) log.error(warning);
  };
  const reloadPolicies = reloadOnChange(() => (policies.folder ? policyFiles(policies.folder) : []), access.reload);
  const timer = setInterval(() => {
    sources.reloadChanged();
    reloadPolicies();
  }, RELOAD_MS);
  const close = async (): Promise<void> => {
    clearInterval(timer);
    await Promise.all([sources.close(), fetcher.close()]);
  };
  return { logins: new Logins(sources, settings.urlRules, log), access, fetcher, close };
}
