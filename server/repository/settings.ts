// The settings that the operations read.
import type { FileNaming } from '../../translators/fedora3/datastreams/file-name.ts';
import type { ChecksumType } from '../../translators/model/checksum.ts';

export interface RepositorySettings {
  /** Where the API is served, such as `/fedora`. */
  readonly contextPath: string;
  readonly name: string;
  readonly pidNamespace: string;
  /** The namespaces in which an ingested document keeps its PID, or `*` for all. */
  readonly retainPids: readonly string[];
  readonly oaiDomain: string;
  readonly adminEmails: readonly string[];
  readonly oaiName: string;
  readonly oaiAdminEmails: readonly string[];
  readonly searchResults: 'all' | 'viewable';
  readonly searchMaxResults: number;
  readonly searchSessionSeconds: number;
  /** For content that comes with no checksum type. */
  readonly defaultChecksumType?: ChecksumType;
  readonly dcControlGroup: 'X' | 'M';
  readonly relsControlGroup: 'X' | 'M';
  readonly fileNaming: FileNaming;
  /** File name extensions by media type. */
  readonly extensions: ReadonlyMap<string, string>;
}
