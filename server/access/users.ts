import { createHash, timingSafeEqual } from 'node:crypto';
import { attributeOf } from '../../translators/xml/parser.ts';
import { childElements, type Element, textContent } from '../../translators/xml/tree.ts';

export interface User {
  readonly name: string;
  readonly attributes: Readonly<Record<string, readonly string[]>>;
}

export interface Account extends User {
  readonly password: string;
}

export const isAdministrator = (user: User): boolean => user.attributes.fedoraRole?.includes('administrator') ?? false;

/** Fedora 3 gives a user's roles under both names. */
export function account(name: string, password: string, attributes: User['attributes']): Account {
  const roles = [...new Set([...(attributes.fedoraRole ?? []), ...(attributes.role ?? [])])];
  return {
    name,
    password,
    attributes: roles.length > 0 ? { ...attributes, fedoraRole: roles, role: roles } : attributes,
  };
}

/** The accounts in a fedora-users.xml. */
export function readAccounts(root: Element): Account[] {
  if (root.local !== 'users') throw new Error(`the root is ${root.name} and must be users`);
  const named = (parent: Element, local: string): Element[] =>
    childElements(parent).filter((child) => child.local === local);
  return named(root, 'user').map((user) => {
    const [name, password] = [attributeOf(user, 'name'), attributeOf(user, 'password')];
    if (!name || password === undefined) throw new Error(`the user on line ${user.line} lacks a name or a password`);
    const attributes = new Map<string, string[]>();
    for (const attribute of named(user, 'attribute')) {
      const key = attributeOf(attribute, 'name') ?? '';
      attributes.set(key, [
        ...(attributes.get(key) ?? []),
        ...named(attribute, 'value').map((value) => textContent(value).trim()),
      ]);
    }
    return account(name, password, Object.fromEntries(attributes));
  });
}

const digest = (password: string): Buffer => createHash('sha256').update(password).digest();
const NOBODY = Buffer.alloc(32);

export class Users {
  readonly #accounts = new Map<string, { user: User; digest: Buffer }>();

  constructor(accounts: readonly Account[]) {
    for (const { password, ...user } of accounts) this.#accounts.set(user.name, { user, digest: digest(password) });
  }

  get canWrite(): boolean {
    return [...this.#accounts.values()].some(({ user }) => isAdministrator(user));
  }

  /** The user whom an Authorization header proves. A wrong login counts as none. */
  authenticate(header: string | undefined): User | undefined {
    const encoded = /^Basic +(\S+)/i.exec(header ?? '')?.[1];
    if (!encoded) return undefined;
    const bytes = Buffer.from(encoded, 'base64');
    // Clients differ in how they encode what is not ASCII.
    return this.#check(bytes.toString('utf8')) ?? this.#check(bytes.toString('latin1'));
  }

  #check(login: string): User | undefined {
    const colon = login.indexOf(':');
    const known = colon < 0 ? undefined : this.#accounts.get(login.slice(0, colon));
    return timingSafeEqual(digest(login.slice(colon + 1)), known?.digest ?? NOBODY) ? known?.user : undefined;
  }
}
