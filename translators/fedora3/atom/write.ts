// Writes an object as an Atom feed: an entry for each datastream, and a reply to it for each version.
import { isBytes, sizeOf } from '../../model/content.ts';
import { formatDate } from '../../model/dates.ts';
import { datastreamUri, objectUri } from '../../model/identifiers.ts';
import {
  currentVersion,
  type Datastream,
  type DatastreamVersion,
  type DigitalObject,
  STATE_NAMES,
} from '../../model/object.ts';
import { NS } from '../../model/vocabulary.ts';
import { type Markup, xml } from '../../xml/escape.ts';
import { DECLARATION } from '../answers/profiles.ts';
import { auditDatastreams, contentUrl, type ExportOptions } from '../ingest-export/export.ts';
import { ATOM, holdingOf, THREADS, writeContent } from './content.ts';

/** The name under which a zip holds a version's bytes. */
export type FileNamer = (entry: DatastreamVersion) => string;

const category = (name: string, term: string | number | boolean, indent = '    '): Markup =>
  xml`${indent}<category term="${term}" scheme="${NS.model + name}"></category>\n`;
const categoryIf = (name: string, term: string | number | undefined): Markup | undefined =>
  term ? category(name, term) : undefined;

const heading = (id: string, title: string, date: number, indent = '    '): Markup =>
  xml`${indent}<id>${id}</id>\n${indent}<title type="text">${title}</title>\n${indent}<updated>${formatDate(date)}</updated>\n`;

function opening(object: DigitalObject): Markup {
  const properties = [
    category('state', STATE_NAMES[object.state], '  '),
    category('createdDate', formatDate(object.createdDate), '  '),
    object.extProperties.map(
      ({ name, value }) =>
        xml`  <category term="${name}" scheme="${NS.model}extProperty" label="${value}"></category>\n`,
    ),
  ];
  return xml`${DECLARATION}\n<feed xmlns="${ATOM}">
${heading(objectUri(object.pid), object.label, object.lastModifiedDate, '  ')}  <author>
    <name>${object.ownerId}</name>
  </author>\n${properties}`;
}

function datastreamEntry(pid: string, datastream: Datastream): Markup {
  const { id, state, controlGroup, versionable } = datastream;
  const [uri, { created }] = [datastreamUri(pid, id), currentVersion(datastream)];
  const link = xml`    <link href="${`${uri}/${formatDate(created)}`}" rel="alternate"></link>\n`;
  const categories = [
    category('state', state),
    category('controlGroup', controlGroup),
    category('versionable', versionable),
  ];
  return xml`  <entry>\n${heading(uri, id, created)}${id === 'AUDIT' ? [categories, link] : [link, categories]}  </entry>\n`;
}

async function* versionEntry(
  pid: string,
  entry: DatastreamVersion,
  options: ExportOptions,
  fileName?: FileNamer,
): AsyncGenerator<string> {
  const { id, created, altIds, formatUri, label, checksum, content, mimeType } = entry.version;
  const uri = datastreamUri(pid, entry.datastream.id);
  const categories = [
    categoryIf('altIds', altIds.join(' ')),
    categoryIf('formatURI', formatUri),
    category('label', label),
    categoryIf('digestType', checksum?.type),
    categoryIf('digest', checksum?.value),
    categoryIf('length', sizeOf(content)),
  ];
  yield xml`  <entry xmlns:thr="${THREADS}">
${heading(`${uri}/${formatDate(created)}`, id, created)}    <thr:in-reply-to ref="${uri}"></thr:in-reply-to>\n${categories}`
    .text;
  const isInline = entry.datastream.controlGroup === 'X';
  if (isBytes(content) && !fileName && (isInline || options.context === 'archive')) {
    yield xml`    <content type="${mimeType}">`.text;
    yield* writeContent(id, mimeType, await options.bytes(entry));
    yield holdingOf(mimeType) === 'xml' ? '    </content>\n' : '</content>\n';
  } else {
    const src = isBytes(content) && fileName ? fileName(entry) : contentUrl(pid, entry, options);
    yield xml`    <summary type="text">${id}</summary>\n    <content type="${mimeType}" src="${src}"></content>\n`.text;
  }
  yield '  </entry>\n';
}

export async function* writeAtom(
  object: DigitalObject,
  options: ExportOptions,
  fileName?: FileNamer,
): AsyncGenerator<string> {
  yield opening(object).text;
  for (const datastream of [...object.datastreams, ...auditDatastreams(object)]) {
    yield datastreamEntry(object.pid, datastream).text;
    for (const version of datastream.versions)
      yield* versionEntry(object.pid, { datastream, version }, options, fileName);
  }
  yield '</feed>';
}
