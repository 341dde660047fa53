// What the writers of all formats share.
import { fromText, isBytes } from '../../model/content.ts';
import { formatDate } from '../../model/dates.ts';
import type { Datastream, DatastreamVersion, DigitalObject } from '../../model/object.ts';
import { type Markup, xml } from '../../xml/escape.ts';
import type { ByteSource } from '../../xml/stream.ts';
import { writeAuditTrail } from '../datastreams/audit.ts';
import { toAbsoluteUrls } from '../datastreams/local-urls.ts';

/** The three contexts of export, and the stored form that objectXML shows. */
export type ExportContext = 'public' | 'migrate' | 'archive' | 'storage';

export interface ExportOptions {
  readonly context: ExportContext;
  readonly baseUrl: string;
  /** Content that has its `text` is not looked for in the store. */
  readonly inlineXml: (entry: DatastreamVersion) => Promise<string>;
  readonly bytes: (entry: DatastreamVersion) => Promise<ByteSource>;
}

export const optional = (name: string, value: string | number | undefined): Markup | undefined =>
  value ? xml` ${name}="${value}"` : undefined;

/** Where a document says that content lies which it does not hold. */
export function contentUrl(pid: string, { datastream, version }: DatastreamVersion, options: ExportOptions): string {
  const { content, created } = version;
  if (isBytes(content)) return `${options.baseUrl}/get/${pid}/${datastream.id}/${formatDate(created)}`;
  return options.context === 'public' ? toAbsoluteUrls(content.url, options.baseUrl) : content.url;
}

/** The audit trail as the datastream that exports show it as, if there is any. It has no size. */
export function auditDatastreams({ createdDate, auditTrail }: DigitalObject): Datastream[] {
  if (auditTrail.length === 0) return [];
  const version = {
    id: 'AUDIT.0',
    label: 'Audit Trail for this object',
    created: createdDate,
    altIds: [],
    mimeType: 'text/xml',
    formatUri: 'info:fedora/fedora-system:format/xml.fedora.audit',
    content: { ...fromText(`${writeAuditTrail(auditTrail).text}\n`), size: 0 },
  };
  return [{ id: 'AUDIT', state: 'A', controlGroup: 'X', versionable: false, versions: [version] }];
}
