// Serves a datastream's content, with HEAD, Range and conditions as Fedora 3 has them.

import type { IncomingHttpHeaders, OutgoingHttpHeaders } from 'node:http';
import { toAbsoluteUrls } from '../../../translators/fedora3/datastreams/local-urls.ts';
import { servedType } from '../../../translators/fedora3/datastreams/media-type.ts';
import { isBytes } from '../../../translators/model/content.ts';
import { formatHttpDate, type Instant } from '../../../translators/model/dates.ts';
import { FedoraError } from '../../../translators/model/errors.ts';
import type { ByteRange } from '../../content/bytes.ts';
import { VersionGone } from '../../objects/objects.ts';
import { fetchLocation } from '../../repository/datastreams/content.ts';
import { type Dissemination, getDatastreamDissemination as disseminate } from '../../repository/datastreams/reads.ts';
import type { Answer } from '../answer.ts';
import type { Exchange } from '../route.ts';

const ATTEMPTS = 3;
const PASSED_ON = {
  'Content-Length': 'content-length',
  'Content-Encoding': 'content-encoding',
  ETag: 'etag',
  'Last-Modified': 'last-modified',
};

/** One range of bytes. Several ranges or a malformed one count as none. */
export function parseRange(header: string | undefined, size: number): ByteRange | undefined {
  if (!header) return undefined;
  const [, first, last] = /^ ?bytes ?= ?(\d*) ?- ?(\d*) ?$/i.exec(header.replace(/\s+/g, ' ')) ?? [];
  if (!first && !last) return undefined;
  const start = first ? Number(first) : Math.max(0, size - Number(last));
  const end = first && last ? Math.min(Number(last), size - 1) : size - 1;
  if (start >= size) throw new FedoraError('badRange', `Bad range spec start position: ${header}`);
  if (end < start) throw new FedoraError('badRange', `Bad range spec end position: ${header}`);
  return { start, end };
}

/** Where both conditions are given, both must hold. */
function isNotModified(headers: IncomingHttpHeaders, etag: string, modified: Instant): boolean {
  const { 'if-none-match': tag, 'if-modified-since': since } = headers;
  if (tag === undefined && since === undefined) return false;
  return (
    (tag === undefined || tag === etag) && (since === undefined || Date.parse(since) >= modified - (modified % 1000))
  );
}

function contentDisposition(kind: string, fileName: string): string {
  if (/^[ -~]*$/.test(fileName)) return `${kind}; filename="${fileName}"`;
  const name = fileName.replace(/\p{Cc}/gu, ' ');
  const latin1 = name.replace(/[^ -\xFF]/gu, '_');
  const encoded = encodeURIComponent(name).replace(/['()]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
  return `${kind}; filename="${latin1}"${latin1 === name ? '' : `; filename*=UTF-8''${encoded}`}`;
}

function describing({ call, query }: Exchange, found: Dissemination, storedType: string): OutgoingHttpHeaders {
  const headers: OutgoingHttpHeaders = { 'Content-Type': servedType(storedType) };
  const isDownload = query.text('download') === 'true';
  if (isDownload || call.repository.settings.fileNaming.inline)
    headers['Content-Disposition'] = contentDisposition(
      isDownload ? 'attachment' : 'inline',
      found.fileName(storedType),
    );
  return headers;
}

async function storedContent(exchange: Exchange, found: Dissemination, size: number): Promise<Answer> {
  const { headers: asked, method } = exchange.incoming;
  const { etag, version } = found;
  const lastModified = formatHttpDate(version.created);
  const validators = { 'Accept-Ranges': 'bytes', ETag: etag, 'Last-Modified': lastModified };
  if (isNotModified(asked, etag, version.created)) return { status: 304, headers: validators };
  // A resumed download must not be continued with the bytes of a newer version.
  const resumable = [undefined, etag, lastModified].includes(asked['if-range'] as string | undefined);
  const range = resumable ? parseRange(asked.range, size) : undefined;
  const extent = range
    ? { 'Content-Length': range.end - range.start + 1, 'Content-Range': `bytes ${range.start}-${range.end}/${size}` }
    : { 'Content-Length': size };
  const headers = Object.assign(describing(exchange, found, version.mimeType), validators, extent);
  return { status: range ? 206 : 200, headers, body: method === 'HEAD' ? undefined : await found.open(range) };
}

async function externalContent(exchange: Exchange, found: Dissemination, url: string): Promise<Answer> {
  const { call, incoming } = exchange;
  const conditions = {
    'if-none-match': incoming.headers['if-none-match'],
    'if-modified-since': incoming.headers['if-modified-since'],
  };
  const method = incoming.method === 'HEAD' ? 'HEAD' : 'GET';
  const origin = await fetchLocation(call, url, { method, headers: conditions });
  const headers = describing(exchange, found, String(origin.headers['content-type'] ?? found.version.mimeType));
  for (const [name, key] of Object.entries(PASSED_ON)) if (origin.headers[key]) headers[name] = origin.headers[key];
  if (origin.statusCode === 304) delete headers['Content-Length'];
  return { status: origin.statusCode, headers, body: origin.body };
}

export async function serveContent(
  exchange: Exchange,
  asOf: Instant | undefined,
  redirectStatus: number,
): Promise<Answer> {
  const { call, pid, dsID } = exchange;
  for (let attempt = 1; ; attempt++) {
    try {
      const found = await disseminate(call, pid, dsID, asOf);
      const { content } = found.version;
      if (isBytes(content)) return await storedContent(exchange, found, content.size);
      if (found.datastream.controlGroup === 'E') return await externalContent(exchange, found, content.url);
      const location = toAbsoluteUrls(content.url, call.baseUrl).replace(/[^!-~]+/g, encodeURIComponent);
      return { status: redirectStatus, headers: { Location: location } };
    } catch (error) {
      if (!(error instanceof VersionGone) || attempt === ATTEMPTS) throw error;
    }
  }
}

export async function getDatastreamDissemination(exchange: Exchange): Promise<Answer> {
  return serveContent(exchange, exchange.query.date('asOfDateTime'), 307);
}
