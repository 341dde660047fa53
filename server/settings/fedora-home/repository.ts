// What fedora.fcfg and mime-to-extensions.xml say about the answers.
import { attributeOf } from '../../../translators/xml/parser.ts';
import { childElements, descendants, type Element, textContent } from '../../../translators/xml/tree.ts';
import type { OptionName } from '../options.ts';

function readAliases(server: Element): string {
  const aliases = descendants(server).flatMap((element) => {
    const name = /^alias:(.+)/.exec(attributeOf(element, 'name') ?? '')?.[1];
    return name ? `${name}=${attributeOf(element, 'value')?.trim()}` : [];
  });
  return aliases.join(' ');
}

const parametersOf =
  (element: Element | undefined) =>
  (name: string, mayBeEmpty = false) => {
    const parameter =
      element && childElements(element).find((child) => child.local === 'param' && attributeOf(child, 'name') === name);
    const value = parameter && attributeOf(parameter, 'value')?.trim();
    return mayBeEmpty ? value : value || undefined;
  };

const moduleOf = (server: Element, role: string) =>
  parametersOf(childElements(server).find((child) => attributeOf(child, 'role')?.endsWith(`.${role}`)));

export function readFcfg(server: Element): Partial<Record<OptionName, string>> {
  if (server.local !== 'server') throw new Error(`the root is ${server.name} and must be server`);
  const module = (role: string) => moduleOf(server, role);
  const [own, storage, management] = [parametersOf(server), module('DOManager'), module('Management')];
  const inline = own('datastreamContentDispositionInlineEnabled');
  return {
    contextPath: own('fedoraAppServerContext'),
    repositoryName: own('repositoryName'),
    adminEmails: own('adminEmailList'),
    oaiDomain: module('OAIProvider')('repositoryDomainName'),
    oaiName: module('OAIProvider')('repositoryName'),
    oaiAdminEmails: module('OAIProvider')('adminEmails'),
    searchMaxResults: module('FieldSearch')('maxResults'),
    searchSessionSeconds: module('FieldSearch')('maxSecondsPerSession'),
    queryAliases: readAliases(server) || undefined,
    pidNamespace: storage('pidNamespace'),
    retainPids: storage('retainPIDs', true),
    dcControlGroup: storage('defaultDCControlGroup'),
    relsControlGroup: storage('defaultRELSControlGroup'),
    checksum:
      management('autoChecksum')?.toLowerCase() === 'true' ? management('checksumAlgorithm')?.toUpperCase() : undefined,
    downloadNames: own('datastreamFilenameSource', true),
    downloadExtensionRels: own('datastreamExtensionMappingRels'),
    downloadExtensionLabel: own('datastreamExtensionMappingLabel'),
    downloadExtensionId: own('datastreamExtensionMappingId'),
    downloadExtensionDefault: own('datastreamExtensionMappingDefault'),
    downloadDefaultName: own('datastreamDefaultFilename', true),
    downloadDefaultExtension: own('datastreamDefaultExtension', true),
    downloadInline: inline && (inline === 'true' ? 'named' : 'unnamed'),
    uploadMinutes: management('uploadStorageMinutes'),
  };
}

export function readExtensions(root: Element): Map<string, string> {
  const pairs = descendants(root)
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

/** What only `init` needs, to find the old server and to stand in for its messages. */
export interface OldServer {
  readonly port?: string;
  readonly sendsMessages: boolean;
}

export const readOldServer = (server: Element): OldServer => ({
  port: parametersOf(server)('fedoraServerPort'),
  sendsMessages: moduleOf(server, 'Messaging')('enabled')?.toLowerCase() === 'true',
});
