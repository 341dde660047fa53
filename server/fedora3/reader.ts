// Reads objects from the old server, under the proxy's own login.
import type { Readable } from 'node:stream';
import { holdsServiceUrls } from '../../translators/fedora3/datastreams/local-urls.ts';
import { readStoredFoxml } from '../../translators/fedora3/foxml/stored.ts';
import type { Checksum } from '../../translators/model/checksum.ts';
import { type Bytes, isBytes } from '../../translators/model/content.ts';
import { formatDate, type Instant, parseXsdDate } from '../../translators/model/dates.ts';
import { refused } from '../../translators/model/errors.ts';
import {
  type DatastreamVersion,
  type DigitalObject,
  findDatastream,
  isSameVersion,
  versionAt,
  withContents,
} from '../../translators/model/object.ts';
import type { ByteSink } from '../../translators/xml/stream.ts';
import { descendantsNamed, type Element, parseXml, textContent } from '../../translators/xml/tree.ts';
import type { ByteRange } from '../bytes.ts';
import { type Body, openLocal } from '../bytes.ts';
import type { ObjectRecord } from '../catalog/catalog.ts';
import { parseMetadata } from '../fedora4/metadata-reader.ts';
import { brokenAnswer, type Fedora3Connection, Fedora3Error, type Request } from './connection.ts';

/** What a record has for a path while its object is in Fedora 3. */
const IN_FEDORA_3 = 'fedora3:';

export const isInFedora3 = ({ path }: ObjectRecord): boolean => path === IN_FEDORA_3;

export interface Listed {
  readonly pid: string;
  readonly modified: Instant;
}

export const objectPath = (pid: string): string => `/objects/${encodeURIComponent(pid)}`;

const textOf = (element: Element, name: string): string => descendantsNamed(element, name).map(textContent)[0] ?? '';

function noSink(): never {
  throw refused('The stored FOXML holds binaryContent');
}

/** Fedora 3 serves a version by its date alone, so of those that share one it serves only the first. */
const isAddressable = ({ datastream, version }: DatastreamVersion): boolean =>
  versionAt(datastream, version.created)?.id === version.id;

/** Whether what Fedora 3 serves is not this version's stored XML, which its FOXML has. */
const isOnlyInFoxml = (entry: DatastreamVersion): boolean =>
  entry.datastream.controlGroup === 'X' && (holdsServiceUrls(entry.datastream.id) || !isAddressable(entry));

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

  /** Every object, or those changed since a date, a page at a time. */
  async *list(since?: Instant): AsyncGenerator<Listed[]> {
    const query = encodeURIComponent(since === undefined ? 'pid~*' : `mDate>=${formatDate(since)}`);
    const path = `/objects?pid=true&mDate=true&resultFormat=xml&maxResults=1000&query=${query}`;
    let token = '';
    do {
      const page = parseXml(await this.#connection.text({ path: token ? `${path}&sessionToken=${token}` : path }));
      token = encodeURIComponent(textOf(page, 'token'));
      yield descendantsNamed(page, 'objectFields').map((fields) => ({
        pid: textOf(fields, 'pid'),
        modified: parseXsdDate(textOf(fields, 'mDate')) ?? 0,
      }));
    } while (token);
  }

  /** The object as its FOXML has it, or nothing if it is absent. Of managed content, only the stated size is known. */
  stored(pid: string): Promise<DigitalObject | undefined> {
    return this.#foxml(`${objectPath(pid)}/objectXML`, noSink);
  }

  /** For the catalog. */
  async record(pid: string): Promise<ObjectRecord | undefined> {
    const stored = await this.stored(pid);
    if (!stored) return undefined;
    const parsed = await parseMetadata({ openVersion: (_, entry) => this.open(pid, entry) }, IN_FEDORA_3, stored);
    const object = await withContents(stored, (entry, { text, ...rest }) =>
      isOnlyInFoxml(entry) ? { ...rest, text } : rest,
    );
    return { ...parsed, object, path: IN_FEDORA_3 };
  }

  async open(pid: string, entry: DatastreamVersion, range?: ByteRange): Promise<Body> {
    const local = await openLocal(entry.version.content as Bytes, range);
    if (local) return local;
    if (!isAddressable(entry)) throw refused(`${pid}/${entry.version.id} shares its date, so Fedora 3 cannot serve it`);
    return this.#download(pid, entry, range);
  }

  /** Has Fedora 3 read a version through, wherever it lies. */
  async hasItsChecksum(pid: string, { datastream, version }: DatastreamVersion): Promise<boolean> {
    const query = `format=xml&validateChecksum=true&asOfDateTime=${formatDate(version.created)}`;
    const path = `${objectPath(pid)}/datastreams/${encodeURIComponent(datastream.id)}?${query}`;
    return textOf(parseXml(await this.#connection.text({ path })), 'dsChecksumValid') === 'true';
  }

  /** The object with the bytes of every version as Fedora 3 serves them, each put through a sink of its own. */
  async whole(stored: DigitalObject, newSink: (recorded?: Checksum) => ByteSink): Promise<DigitalObject> {
    const { pid } = stored;
    let archive: DigitalObject | undefined;
    return withContents(stored, async (entry, content) => {
      if (isOnlyInFoxml(entry)) return content;
      if (isAddressable(entry))
        return this.#pour(
          pid,
          entry,
          newSink(entry.datastream.controlGroup === 'M' ? entry.version.checksum : undefined),
        );
      archive ??= await this.#foxml(`${objectPath(pid)}/export?context=archive`, () => newSink());
      const twin =
        archive &&
        findDatastream(archive, entry.datastream.id)?.versions.find((version) => isSameVersion(version, entry.version));
      if (!twin || !isBytes(twin.content)) throw refused(`${entry.version.id} is not in Fedora 3's archive export`);
      return twin.content;
    });
  }

  async #pour(pid: string, entry: DatastreamVersion, sink: ByteSink): Promise<Bytes> {
    for await (const chunk of this.#guarded({ path: `${pid}/${entry.version.id}` }, await this.#download(pid, entry)))
      await sink.write(chunk);
    return sink.end();
  }

  async #download(pid: string, { datastream, version }: DatastreamVersion, range?: ByteRange): Promise<Readable> {
    const path = `${objectPath(pid)}/datastreams/${encodeURIComponent(datastream.id)}/content?asOfDateTime=${formatDate(version.created)}`;
    const headers = range && { range: `bytes=${range.start}-${range.end}` };
    return (await this.#connection.open({ path, headers }, [range ? 206 : 200])).body;
  }

  async #foxml(path: string, newSink: () => ByteSink): Promise<DigitalObject | undefined> {
    const { statusCode, body } = await this.#connection.open({ path }, [200, 404]);
    if (statusCode === 200) return readStoredFoxml(this.#guarded({ path }, body), newSink);
    await body.dump();
    // A server whose Fedora is not deployed says 404 to everything, and that must not pass for absence.
    await this.baseUrl();
    return undefined;
  }

  async *#guarded(request: Request, body: Readable): AsyncGenerator<Buffer> {
    try {
      yield* body;
    } catch (error) {
      throw brokenAnswer(request, error);
    }
  }
}
