// The login that a command can take from the settings, so that nobody has to type a password.
import { allAccounts } from '../access/access-control.ts';
import type { Settings } from '../settings/settings.ts';

export interface Login {
  readonly name: string;
  readonly password: string;
}

export function administratorOf({ access }: Settings): Login | undefined {
  const logins = allAccounts(access).flatMap(({ name, attributes, secret }) =>
    'password' in secret && attributes.fedoraRole?.includes('administrator') ? { name, password: secret.password } : [],
  );
  return logins.find(({ name }) => name === 'fedoraAdmin') ?? logins[0];
}

export const withLogin = (url: string, { name, password }: Login): string =>
  Object.assign(new URL(url), { username: encodeURIComponent(name), password: encodeURIComponent(password) }).href;
