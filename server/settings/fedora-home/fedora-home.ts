// Takes a site's settings from its old FEDORA_HOME. Its addresses and storage are left alone.

import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { attributeOf } from '../../../translators/xml/parser.ts';
import { descendants, type Element } from '../../../translators/xml/tree.ts';
import type { PolicySource } from '../../access/policies/policy-files.ts';
import { readXmlFile } from '../../files.ts';
import type { OptionName } from '../options.ts';
import { readExtensions, readFcfg } from './repository.ts';

export interface FedoraHome {
  readonly options: Partial<Record<OptionName, string>>;
  /** File name extensions by media type. */
  readonly extensions?: ReadonlyMap<string, string>;
  readonly policies: PolicySource;
  readonly warnings: readonly string[];
}

const POLICIES = 'data/fedora-xacml-policies/repository-policies';

function authorizationParameter(server: Element | undefined, name: string): string | undefined {
  const parameter =
    server && [...descendants(server)].find((child) => child.local === 'param' && attributeOf(child, 'name') === name);
  return (parameter && attributeOf(parameter, 'value')?.trim()) || undefined;
}

function policiesIn(home: string, server: Element | undefined): PolicySource {
  const named = authorizationParameter(server, 'REPOSITORY-POLICIES-DIRECTORY') ?? POLICIES;
  // A home that was copied from another machine may name its own folder by the old path.
  const folder = [resolve(home, named), ...(named.endsWith(POLICIES) ? [join(home, POLICIES)] : [])].find((path) =>
    existsSync(path),
  );
  if (!folder && !named.endsWith(POLICIES)) return { folder: resolve(home, named), stock: true };
  // Fedora 3 puts its stock policies into `default` whenever that is missing.
  return { folder, stock: !folder || !existsSync(join(folder, 'default')) };
}

export function readFedoraHome(home: string): FedoraHome {
  const existing = (name: string): string | undefined =>
    [join(home, 'server', 'config', name)].find((file) => existsSync(file));
  const [fcfg, users, extensions, drupalFilter] = [
    'fedora.fcfg',
    'fedora-users.xml',
    'mime-to-extensions.xml',
    'filter-drupal.xml',
  ].map(existing);
  if (!fcfg && !users)
    throw new Error(
      `${home} is no FEDORA_HOME: it has neither server/config/fedora.fcfg nor server/config/fedora-users.xml`,
    );
  const [server, options] = fcfg ? readXmlFile(fcfg, (root) => [root, readFcfg(root)] as const) : [];
  const mode = authorizationParameter(server, 'ENFORCE-MODE') ?? 'enforce-policies';
  return {
    options: { ...options, users, drupalFilter },
    extensions: extensions ? readXmlFile(extensions, readExtensions) : undefined,
    policies: policiesIn(home, server),
    warnings:
      mode === 'enforce-policies'
        ? []
        : [`fedora.fcfg has ENFORCE-MODE ${mode}, but the proxy always enforces policies`],
  };
}
