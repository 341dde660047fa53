// The settings that the operations read.
import { STOCK_EXTENSIONS } from '../../translators/fedora3/file-name.ts';
import type { RepositorySettings } from '../repository/settings.ts';
import type { Options } from './options.ts';

export function repositorySettings(options: Options, extensions?: ReadonlyMap<string, string>): RepositorySettings {
  return {
    contextPath: options.contextPath,
    name: options.repositoryName,
    pidNamespace: options.pidNamespace,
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
    extensions: extensions ?? new Map(Object.entries(STOCK_EXTENSIONS)),
  };
}
