// Takes a site's settings from its old FEDORA_HOME. Its addresses and storage are left alone.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { attributeOf } from '../../translators/xml/parser.ts';
import { childElements, descendants, type Element, textContent } from '../../translators/xml/tree.ts';
import { readXmlFile } from './files.ts';
import type { OptionName } from './options.ts';

export interface FedoraHome {
  readonly options: Partial<Record<OptionName, string>>;
  /** File name extensions by media type. */
  readonly extensions?: ReadonlyMap<string, string>;
}

function readAliases(server: Element): string {
  const aliases = [...descendants(server)].flatMap((element) => {
    const name = /^alias:(.+)/.exec(attributeOf(element, 'name') ?? '')?.[1];
    return name ? `${name}=${attributeOf(element, 'value')?.trim()}` : [];
  });
  return aliases.join(' ');
}

function readFcfg(server: Element): FedoraHome['options'] {
  if (server.local !== 'server') throw new Error(`the root is ${server.name} and must be server`);
  const parametersOf = (element: Element | undefined) => (name: string) => {
    const parameter =
      element && childElements(element).find((child) => child.local === 'param' && attributeOf(child, 'name') === name);
    return (parameter && attributeOf(parameter, 'value')?.trim()) || undefined;
  };
  const module = (role: string) =>
    parametersOf(childElements(server).find((child) => attributeOf(child, 'role')?.endsWith(`.${role}`)));
  const [own, storage, management] = [parametersOf(server), module('DOManager'), module('Management')];
  return {
    repositoryName: own('repositoryName'),
    adminEmails: own('adminEmailList'),
    oaiDomain: module('OAIProvider')('repositoryDomainName'),
    oaiName: module('OAIProvider')('repositoryName'),
    oaiAdminEmails: module('OAIProvider')('adminEmails'),
    searchMaxResults: module('FieldSearch')('maxResults'),
    searchSessionSeconds: module('FieldSearch')('maxSecondsPerSession'),
    queryAliases: readAliases(server) || undefined,
    pidNamespace: storage('pidNamespace'),
    dcControlGroup: storage('defaultDCControlGroup'),
    relsControlGroup: storage('defaultRELSControlGroup'),
    checksum:
      management('autoChecksum')?.toLowerCase() === 'true' ? management('checksumAlgorithm')?.toUpperCase() : undefined,
    uploadMinutes: management('uploadStorageMinutes'),
  };
}

function readExtensions(root: Element): Map<string, string> {
  const pairs = [...descendants(root)]
    .filter(({ local }) => local === 'mime-mapping')
    .map((mapping) => {
      const value = (name: string): string =>
        childElements(mapping)
          .filter(({ local }) => local === name)
          .map(textContent)
          .join('')
          .trim();
      return [value('mime-type'), value('extension')] as const;
    });
  // The first mapping of a type holds.
  return new Map(pairs.reverse());
}

export function readFedoraHome(home: string): FedoraHome {
  const existing = (name: string): string | undefined =>
    [join(home, 'server', 'config', name)].find((file) => existsSync(file));
  const [fcfg, users, extensions] = ['fedora.fcfg', 'fedora-users.xml', 'mime-to-extensions.xml'].map(existing);
  if (!fcfg && !users)
    throw new Error(
      `${home} is no FEDORA_HOME: it has neither server/config/fedora.fcfg nor server/config/fedora-users.xml`,
    );
  return {
    options: { ...(fcfg && readXmlFile(fcfg, readFcfg)), users },
    extensions: extensions ? readXmlFile(extensions, readExtensions) : undefined,
  };
}
