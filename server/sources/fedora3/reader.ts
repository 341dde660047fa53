import { readStoredFoxml } from '../../../translators/fedora3/foxml/stored.ts';
import { formatDate } from '../../../translators/model/dates.ts';
import { refused } from '../../../translators/model/errors.ts';
import { type DatastreamVersion, type DigitalObject, withContents } from '../../../translators/model/object.ts';
import { descendantsNamed, type Element, parseXml, textContent } from '../../../translators/xml/tree.ts';
import { parseMetadata } from '../../catalog/metadata-reader.ts';
import type { ObjectRecord } from '../../catalog/record.ts';
import { COPYING_HEADER } from '../../common/urls.ts';
import type { Body, ByteRange } from '../../content/bytes.ts';
import type { Intake } from '../source.ts';
import { IN_FEDORA_3 } from '../source.ts';
import { type Fedora3Connection, Fedora3Error, guarded } from './connection.ts';
import { isOnlyInFoxml, objectPath, openVersion, WholeReading } from './contents.ts';

const textOf = (element: Element, name: string): string => descendantsNamed(element, name).map(textContent)[0] ?? '';

function noSink(): never {
  throw refused('The stored FOXML holds binaryContent');
}

export class Fedora3Reader {
  readonly #connection: Fedora3Connection;

  constructor(connection: Fedora3Connection) {
    this.#connection = connection;
  }

  /** The `/fedora` URL that it puts in its answers. */
  async baseUrl(): Promise<string> {
    const text = await this.#connection.text({ path: '/describe?xml=true' });
    const url = /<repositoryBaseURL>([^<]+)/.exec(text)?.[1];
    if (!url) throw new Fedora3Error(`${this.#connection.url} does not describe itself as a Fedora 3`, 404);
    return url;
  }

  /** Throws unless it is a Fedora 3 that lets this login manage it. */
  async check(): Promise<void> {
    await this.stored('fedora-system:FedoraObject-3.0');
  }

  /** The object as its FOXML has it, or nothing if it is absent. Of managed content, only the stated size is known. */
  async stored(pid: string): Promise<DigitalObject | undefined> {
    const request = { path: `${objectPath(pid)}/objectXML`, headers: { [COPYING_HEADER]: 'yes' } };
    const { statusCode, body } = await this.#connection.open(request, [200, 404]);
    if (statusCode === 200) return readStoredFoxml(guarded(request, body), noSink);
    await body.dump();
    // A server whose Fedora is not deployed says 404 to everything, and that must not pass for absence.
    await this.baseUrl();
    return undefined;
  }

  /** For the catalog. */
  async record(pid: string): Promise<ObjectRecord | undefined> {
    const stored = await this.stored(pid);
    if (!stored) return undefined;
    if (stored.pid !== pid) throw refused(`Its FOXML is that of ${stored.pid}`);
    const parsed = await parseMetadata({ openVersion: (_, entry) => this.open(pid, entry) }, IN_FEDORA_3, stored);
    const object = await withContents(stored, (entry, { text, ...rest }) =>
      isOnlyInFoxml(entry) ? { ...rest, text } : rest,
    );
    return { ...parsed, object, path: IN_FEDORA_3 };
  }

  open(pid: string, entry: DatastreamVersion, range?: ByteRange): Promise<Body> {
    return openVersion(this.#connection, pid, entry, range);
  }

  /** Has Fedora 3 read a version through, wherever it lies. */
  async hasItsChecksum(pid: string, { datastream, version }: DatastreamVersion): Promise<boolean> {
    const query = `format=xml&validateChecksum=true&asOfDateTime=${formatDate(version.created)}`;
    const path = `${objectPath(pid)}/datastreams/${encodeURIComponent(datastream.id)}?${query}`;
    return textOf(parseXml(await this.#connection.text({ path })), 'dsChecksumValid') === 'true';
  }

  /** The object with the content of every version measured. A version is read whole, or this fails. */
  whole(stored: DigitalObject, intake: Intake): Promise<DigitalObject> {
    return new WholeReading(this.#connection, stored, intake).read();
  }
}
