// The places that logins come from, asked in the site's order and kept in step with their files.
import { existsSync } from 'node:fs';
import type { Logger } from 'pino';
import { FedoraError, messageOf } from '../../../translators/model/errors.ts';
import { readXmlFile } from '../../content/files.ts';
import { reloadOnChange } from '../file-changes.ts';
import { Drupal, type DrupalSite, readDrupalSites } from './drupal.ts';
import { authenticateByLdap, type LdapDirectory } from './ldap.ts';
import { fitsHash, isSameSecret } from './passwords.ts';
import { type Account, readAccounts, type User, withRolesFrom } from './users.ts';

/** `accounts` are those of the users file, the config file and `--admin`. */
export type LoginSource = 'accounts' | 'drupal' | LdapDirectory;

export interface LoginSettings {
  readonly loginSources: readonly LoginSource[];
  /** Those that are not in the users file. */
  readonly accounts: readonly Account[];
  readonly usersFile?: string;
  /** It need not exist yet. */
  readonly drupalFile?: string;
  /** As they were at the start. */
  readonly drupalSites: readonly DrupalSite[];
  /** Further attributes whose values are roles. */
  readonly roleAttributes: readonly string[];
}

/** Reads the users file too, and throws at a mistake in it. */
export function allAccounts({ accounts, usersFile }: LoginSettings): Account[] {
  return [...(usersFile ? readXmlFile(usersFile, readAccounts) : []), ...accounts];
}

export const drupalSitesIn = (file: string | undefined): DrupalSite[] =>
  file && existsSync(file) ? readXmlFile(file, readDrupalSites) : [];

export const canLogIn = (settings: LoginSettings): boolean =>
  allAccounts(settings).length + settings.drupalSites.length > 0 ||
  settings.loginSources.some((source) => typeof source === 'object');

export class LoginSources {
  readonly #settings: LoginSettings;
  readonly #log: Logger;
  readonly #reloads: readonly (() => void)[];
  #accounts: readonly Account[] = [];
  #drupal = new Drupal([]);
  /** Goes up with each change, so that nothing proven before it is remembered. */
  generation = 0;

  /** `onSites` hears of the Drupal databases each time that they are read. */
  constructor(settings: LoginSettings, log: Logger, onSites: (sites: readonly DrupalSite[]) => void) {
    this.#settings = settings;
    this.#log = log;
    const following = (file: string | undefined, what: string, load: () => void): (() => void) =>
      reloadOnChange(
        () => (file ? [file] : []),
        () => {
          try {
            load();
            this.generation++;
          } catch (error) {
            // An editor may be halfway through saving it.
            log.error(`The ${what} stay as they were: ${messageOf(error)}`);
          }
        },
      );
    this.#reloads = [
      following(settings.usersFile, 'users', () => {
        this.#accounts = allAccounts(settings);
      }),
      following(settings.drupalFile, 'Drupal sites', () => {
        const [sites, old] = [drupalSitesIn(settings.drupalFile), this.#drupal];
        this.#drupal = new Drupal(sites);
        onSites(sites);
        void old.close();
      }),
    ];
  }

  reloadChanged(): void {
    for (const reload of this.#reloads) reload();
  }

  /** The first source that knows the login gives the user. Throws if none does and one could not be asked. */
  async authenticate(name: string, password: string, agent: string): Promise<User | undefined> {
    let failed: string | undefined;
    for (const source of this.#settings.loginSources) {
      try {
        const user = await this.#ask(source, name, password, agent);
        if (user) return withRolesFrom(user, this.#settings.roleAttributes);
      } catch (error) {
        this.#log.error(messageOf(error));
        failed = source === 'drupal' ? 'a Drupal database' : 'the LDAP directory';
      }
    }
    if (failed) throw new FedoraError('unavailable', `The login cannot be checked, since ${failed} does not answer`);
    return undefined;
  }

  close(): Promise<void> {
    return this.#drupal.close();
  }

  async #ask(source: LoginSource, name: string, password: string, agent: string): Promise<User | undefined> {
    if (source === 'drupal') return this.#drupal.authenticate(name, password, agent);
    if (source !== 'accounts') return authenticateByLdap(source, name, password);
    for (const { secret, ...user } of this.#accounts.filter((account) => account.name === name)) {
      if ('hash' in secret ? await fitsHash(password, secret.hash) : isSameSecret(password, secret.password))
        return user;
    }
    return undefined;
  }
}
