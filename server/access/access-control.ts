// Sets up logins, policies and outgoing requests from the settings, and keeps them in step with their files.
import type { Logger } from 'pino';
import { messageOf } from '../../translators/model/errors.ts';
import { STOCK_ENFORCEMENT } from '../../translators/xacml/request.ts';
import { readXmlFile } from '../files.ts';
import type { FetchRules } from './connector.ts';
import { watchFiles } from './file-changes.ts';
import { Drupal, type DrupalSite } from './logins/drupal.ts';
import { Logins } from './logins/logins.ts';
import { type Account, readAccounts } from './logins/users.ts';
import { Access } from './policies/enforcement.ts';
import { loadPolicies, type PolicySource, policyFiles } from './policies/policy-files.ts';
import { Web } from './web.ts';

export interface AccessSettings {
  /** Those that are not in the users file. */
  readonly accounts: readonly Account[];
  readonly usersFile?: string;
  readonly drupalSites: readonly DrupalSite[];
  readonly policies: PolicySource;
  readonly fetching: FetchRules;
}

export interface AccessControl {
  readonly logins: Logins;
  readonly access: Access;
  readonly web: Web;
  close(): Promise<void>;
}

/** Reads the users file too, and throws at a mistake in it. */
export function allAccounts({ accounts, usersFile }: AccessSettings): Account[] {
  return [...(usersFile ? readXmlFile(usersFile, readAccounts) : []), ...accounts];
}

export const canLogIn = (settings: AccessSettings): boolean =>
  allAccounts(settings).length + settings.drupalSites.length > 0;

export function openAccessControl(settings: AccessSettings, ownBaseUrl: () => string, log: Logger): AccessControl {
  const { usersFile, policies } = settings;
  const [drupal, web] = [new Drupal(settings.drupalSites), new Web(ownBaseUrl, settings.fetching)];
  const [logins, access] = [
    new Logins(drupal, log),
    new Access({ enforcement: STOCK_ENFORCEMENT, clientLookups: true, resourceIndex: true }, web, ownBaseUrl, log),
  ];
  const loadUsers = (): void => {
    try {
      logins.accounts = allAccounts(settings);
    } catch (error) {
      // An editor may be halfway through saving it.
      log.error(`The users stay as they were: ${messageOf(error)}`);
    }
  };
  access.reload = () => {
    access.policies = loadPolicies(policies);
  };
  const watches = [
    watchFiles(() => (usersFile ? [usersFile] : []), loadUsers),
    watchFiles(() => (policies.folder ? policyFiles(policies.folder) : []), access.reload),
  ];
  const close = async (): Promise<void> => {
    for (const stop of watches) stop();
    await Promise.all([drupal.close(), web.close()]);
  };
  return { logins, access, web, close };
}

export const openGate = openAccessControl;
