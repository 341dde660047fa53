// Logins from an LDAP directory, in the three bind modes of Fedora 3's login module.
import { createHash } from 'node:crypto';
import type { Client, Entry } from 'ldapts';
import { isSameSecret } from './passwords.ts';
import { type User, userWith } from './users.ts';

interface Search {
  readonly mode: 'bind-search-bind' | 'bind-search-compare';
  readonly bindUser: string;
  readonly bindPassword: string;
  readonly base: string;
  /** With `{0}` for the name. */
  readonly filter: string;
}

export type LdapDirectory = {
  /** They are tried in turn until one answers. */
  readonly urls: readonly string[];
  /** Those that become the user's attributes. */
  readonly attributes: readonly string[];
} & ({ readonly mode: 'bind' /** With `{0}` for the name. */; readonly dn: string } | Search);

const TIMEOUT_MS = 5000;
const PASSWORD = 'userPassword';

/** LDAP's result codes for a name or password that is no good: the directory itself is well. */
const REJECTIONS: readonly unknown[] = [19, 32, 34, 48, 49, 50, 53];

/** As `\2c`, which both a DN and a filter read as plain text. */
const escaped = (name: string): string =>
  name.replace(/[^\w.@\-\P{ASCII}]/gu, (character) => `\\${character.charCodeAt(0).toString(16).padStart(2, '0')}`);

const filled = (template: string, name: string): string => template.replaceAll('{0}', escaped(name));

const valuesOf = (value: Entry[string] | undefined): (string | Buffer)[] => [value ?? []].flat();

/** Fedora 3 knows plain text and the digests that have no salt. */
function fitsStored(password: string, stored: string): boolean {
  const [, scheme, digest = ''] = /^\{(.+)\}(.+)$/s.exec(stored) ?? [];
  if (scheme === undefined) return isSameSecret(password, stored);
  const algorithm = scheme.toLowerCase().replace('-', '').replace(/^sha$/, 'sha1');
  const isKnown = /^(md5|sha(1|224|256|384|512))$/.test(algorithm);
  return isKnown && isSameSecret(createHash(algorithm).update(password).digest('base64'), digest);
}

async function binds(client: Client, dn: string, password: string): Promise<boolean> {
  try {
    await client.bind(dn, password);
    return true;
  } catch (error) {
    if (REJECTIONS.includes((error as { code?: unknown }).code)) return false;
    throw error;
  }
}

async function provenEntry(
  client: Client,
  directory: LdapDirectory,
  name: string,
  password: string,
): Promise<Entry | undefined> {
  const attributes = [...directory.attributes];
  if (directory.mode === 'bind') {
    const dn = filled(directory.dn, name);
    if (!(await binds(client, dn, password))) return undefined;
    return (await client.search(dn, { scope: 'base', attributes })).searchEntries[0];
  }
  await client.bind(directory.bindUser, directory.bindPassword);
  const compares = directory.mode === 'bind-search-compare';
  const { searchEntries } = await client.search(directory.base, {
    scope: 'sub',
    filter: filled(directory.filter, name),
    derefAliases: 'always',
    attributes: compares ? [...attributes, PASSWORD] : attributes,
  });
  const [entry] = searchEntries;
  if (!entry) return undefined;
  if (!compares) return (await binds(client, entry.dn, password)) ? entry : undefined;
  const [stored] = valuesOf(entry[PASSWORD]);
  return stored !== undefined && fitsStored(password, String(stored)) ? entry : undefined;
}

function userOf(name: string, { dn: _dn, ...entry }: Entry): User {
  const attributes = Object.entries(entry)
    .map(([key, value]) => [key, valuesOf(value).filter((each) => typeof each === 'string')] as const)
    .filter(([key, values]) => values.length > 0 && key.toLowerCase() !== PASSWORD.toLowerCase());
  return userWith(name, Object.fromEntries(attributes));
}

/** Throws if the directory cannot be asked. The client is loaded only by a site that needs it. */
export async function authenticateByLdap(
  directory: LdapDirectory,
  name: string,
  password: string,
): Promise<User | undefined> {
  // A directory takes a bind without a password for an anonymous one, and lets it succeed.
  if (!name.trim() || !password.trim() || /\p{Cc}/u.test(name)) return undefined;
  const ldap = await import('ldapts');
  const failures: string[] = [];
  for (const url of directory.urls) {
    const client = new ldap.Client({ url, timeout: TIMEOUT_MS, connectTimeout: TIMEOUT_MS });
    try {
      const entry = await provenEntry(client, directory, name, password);
      return entry && userOf(name, entry);
    } catch (error) {
      // Only the kind is told, since a directory may quote what it was sent.
      const { code, name: kind } = error as NodeJS.ErrnoException;
      failures.push(`${url} (${typeof code === 'number' ? kind : (code ?? 'no answer')})`);
    } finally {
      await client.unbind().catch(() => {});
    }
  }
  throw new Error(`The LDAP directory failed: ${failures.join(', ')}`);
}
