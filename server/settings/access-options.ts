// The options that decide who may do what.
import { isIP } from 'node:net';
import { z } from 'zod';
import { ENFORCE_MODES } from '../../translators/xacml/request.ts';
import { PASSWORD_HASH } from '../access/logins/passwords.ts';
import { IGNORABLE } from './fedora-home/findings.ts';
import { option, text } from './option.ts';

export const accessOptions = {
  users: option('file', 'a fedora-users.xml with the users who may log in', text.optional()),
  admin: option(
    'name:password',
    "an administrator's login, besides any other users",
    z
      .string()
      .regex(/^[^:]+:.+$/s, 'must be NAME:PASSWORD')
      .optional(),
  ),
  accounts: z
    .array(
      z.strictObject({
        name: text.regex(/^[^:]+$/, 'must hold no colon'),
        passwordHash: z.string().regex(PASSWORD_HASH, 'must be what hash-password prints'),
        roles: z.array(text).default([]),
      }),
    )
    .default([]),
  drupalFilter: option('file', "Islandora's filter-drupal.xml", text.optional()),
  policies: option('dir', "the repository's XACML policies, in place of the built-in ones", text.optional()),
  manageFrom: option(
    'list',
    'the IP addresses from which the built-in policies allow API-M besides loopback, or any',
    z
      .string()
      .refine(
        (list) =>
          list === 'any' ||
          list
            .split(/[\s,]+/)
            .filter(Boolean)
            .every(isIP),
        'must be IP addresses, or any',
      )
      .optional(),
  ),
  requireLogin: option(
    'when',
    'when a login is needed: always, or only for management (default: as in --fedora-home, else management)',
    z.enum(['always', 'management']).optional(),
  ),
  requireHttps: option(
    'when',
    'when HTTPS is needed: always or never (default: as in --fedora-home, else never)',
    z.enum(['always', 'never']).optional(),
  ),
  enforceMode: option(
    'mode',
    'enforce-policies, permit-all-requests or deny-all-requests (default: as in --fedora-home, else the first)',
    z.enum(ENFORCE_MODES).optional(),
  ),
  resourceIndex: option(
    'state',
    'whether the resource index answers queries: on or off (default: as in --fedora-home, else on)',
    z.enum(['on', 'off']).optional(),
  ),
  ignoreSettings: option(
    'list',
    `settings of --fedora-home that the proxy cannot honour, and is to start without: ${IGNORABLE.join(', ')}`,
    z
      .string()
      .refine(
        (list) => list.split(/[\s,]+/).every((word) => ['', ...IGNORABLE].includes(word)),
        `must be among ${IGNORABLE.join(', ')}`,
      )
      .optional(),
  ),
  searchResults: option(
    'which',
    'whether searches show all objects, or only those that the caller may view',
    z.enum(['all', 'viewable']).default('all'),
  ),
};

/** In a config file, these are relative to it. */
export const ACCESS_PATH_OPTIONS: readonly string[] = ['users', 'drupalFilter', 'policies'];
