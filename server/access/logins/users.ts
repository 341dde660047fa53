import type { User } from '../../../translators/xacml/request.ts';
import { attributeOf } from '../../../translators/xml/parser.ts';
import { childElements, type Element, textContent } from '../../../translators/xml/tree.ts';

export type { User };

export interface Account extends User {
  /** As fedora-users.xml has it, or as `hash-password` makes it. */
  readonly secret: { readonly password: string } | { readonly hash: string };
}

/** Fedora 3 gives a user's roles under both names. */
export function userWith(name: string, attributes: User['attributes']): User {
  const roles = [...new Set([...(attributes.fedoraRole ?? []), ...(attributes.role ?? [])])];
  return { name, attributes: roles.length > 0 ? { ...attributes, fedoraRole: roles, role: roles } : attributes };
}

export function withRolesFrom(user: User, names: readonly string[]): User {
  const { name, attributes } = user;
  const roles = Object.entries(attributes).flatMap(([key, values]) => (names.includes(key) ? values : []));
  return roles.length > 0 ? userWith(name, { ...attributes, role: roles }) : user;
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
    return { ...userWith(name, Object.fromEntries(attributes)), secret: { password } };
  });
}
