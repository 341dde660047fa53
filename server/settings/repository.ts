// The settings that the operations read.
import { type FileNaming, type NameSource, STOCK_EXTENSIONS } from '../../translators/fedora3/datastreams/file-name.ts';
import type { RepositorySettings } from '../repository/settings.ts';
import type { Options } from './options.ts';

const wordsOf = (list: string): string[] => list.split(/[\s,]+/).filter(Boolean);

const fileNamingOf = (options: Options): FileNaming => ({
  sources: wordsOf(options.downloadNames) as NameSource[],
  extensionRules: {
    rels: options.downloadExtensionRels,
    label: options.downloadExtensionLabel,
    id: options.downloadExtensionId,
    default: options.downloadExtensionDefault,
  },
  defaultName: options.downloadDefaultName,
  defaultExtension: options.downloadDefaultExtension,
  inline: options.downloadInline === 'named',
});

export function repositorySettings(options: Options, extensions?: ReadonlyMap<string, string>): RepositorySettings {
  return {
    contextPath: options.contextPath,
    name: options.repositoryName,
    pidNamespace: options.pidNamespace,
    retainPids: wordsOf(options.retainPids),
    oaiDomain: options.oaiDomain,
    adminEmails: options.adminEmails.split(/\s+/).filter(Boolean),
    oaiName: options.oaiName ?? options.repositoryName,
    oaiAdminEmails: (options.oaiAdminEmails ?? options.adminEmails).split(/\s+/).filter(Boolean),
    searchResults: options.searchResults,
    searchMaxResults: options.searchMaxResults,
    searchSessionSeconds: options.searchSessionSeconds,
    defaultChecksumType: options.checksum === 'DISABLED' ? undefined : options.checksum,
    dcControlGroup: options.dcControlGroup,
    relsControlGroup: options.relsControlGroup,
    fileNaming: fileNamingOf(options),
    extensions: extensions ?? new Map(Object.entries(STOCK_EXTENSIONS)),
  };
}
