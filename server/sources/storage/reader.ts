// Objects and their content, from the files.

import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { LRUCache } from 'lru-cache';
import { measureInline } from '../../../translators/cutover/fixity.ts';
import type { Measured } from '../../../translators/cutover/measures.ts';
import { measure, measuringSink } from '../../../translators/cutover/measures.ts';
import type { Unread } from '../../../translators/fedora3/storage/read.ts';
import { contentToken } from '../../../translators/fedora3/storage/read.ts';
import type { ChecksumType } from '../../../translators/model/checksum.ts';
import { sizeOf, textOf, withoutLogin } from '../../../translators/model/content.ts';
import { FedoraError, messageOf, refused } from '../../../translators/model/errors.ts';
import { isPid } from '../../../translators/model/identifiers.ts';
import type { DatastreamVersion, DigitalObject, Version } from '../../../translators/model/object.ts';
import { findDatastream, isSameVersion, withContents } from '../../../translators/model/object.ts';
import { XmlError } from '../../../translators/xml/decode.ts';
import { parseMetadata } from '../../catalog/metadata-reader.ts';
import type { ObjectRecord } from '../../catalog/record.ts';
import type { Body, ByteRange } from '../../content/bytes.ts';
import { SMALL_BYTES, slice, toBuffer } from '../../content/bytes.ts';
import type { Intake } from '../source.ts';
import { IN_FEDORA_3, SourceError } from '../source.ts';
import type { ObjectDocument } from './documents.ts';
import { openPart, READ_BYTES, readDocument, readParts } from './documents.ts';
import type { FoundFile, StorageFiles } from './files.ts';
import { bytesOf, shown } from './paths.ts';

const CACHE_BYTES = 6 * 1024 * 1024;
/** The policies of an object may rest on these, so it is not served without them. */
const NEEDED = ['POLICY', 'RELS-EXT'];

const typesOf = ({ checksum }: Version): ChecksumType[] => (checksum ? [checksum.type] : []);

/** What a document costs in memory, roughly. */
const weightOf = ({ object }: ObjectDocument): number =>
  object.datastreams
    .flatMap(({ versions }) => versions)
    .reduce((sum, { content }) => sum + 500 + 2 * (textOf(content)?.length ?? 0), 500 * (object.auditTrail.length + 1));

async function* within(chunks: AsyncIterable<Buffer>, { start, end }: ByteRange): AsyncGenerator<Buffer> {
  let at = 0;
  for await (const chunk of chunks) {
    if (at + chunk.length > start) yield chunk.subarray(Math.max(start - at, 0), end + 1 - at);
    at += chunk.length;
    if (at > end) return;
  }
}

function whyMissing({ location }: Unread): string {
  return location && URL.canParse(location) && location.includes('/')
    ? `Its content is not in the export, which only says that it was at ${withoutLogin(location)}`
    : "Its file is missing from Fedora 3's storage";
}

const changed = (what: string): Error => new SourceError(`${what} has changed in Fedora 3's storage since it was read`);

export class StorageReader {
  readonly #files: StorageFiles;
  /** Large files have a cache of their own, so that a run through the small ones does not cost them a long reading. */
  readonly #small = new LRUCache<string, ObjectDocument>({ maxSize: CACHE_BYTES, sizeCalculation: weightOf });
  readonly #large = new LRUCache<string, ObjectDocument>({ maxSize: 4 * CACHE_BYTES, sizeCalculation: weightOf });
  readonly #reading = new Map<string, Promise<ObjectDocument>>();
  readonly #origins = new WeakMap<DigitalObject, ObjectDocument>();

  constructor(files: StorageFiles) {
    this.#files = files;
  }

  /** Read afresh. */
  async document(pid: string, file: FoundFile): Promise<ObjectDocument> {
    const document = await readDocument(file, file.row?.layout !== 'export').catch((error) => {
      const message = `${messageOf(error).replace(/\.$/, '')}, in ${shown(file.path)}`;
      throw error instanceof FedoraError || error instanceof XmlError
        ? refused(message)
        : new SourceError(message, undefined, error);
    });
    if (document.object.pid !== pid)
      throw refused(`Its FOXML is that of ${document.object.pid || 'no PID'}, in ${shown(file.path)}`);
    this.#origins.set(document.object, document);
    return document;
  }

  async stored(pid: string): Promise<DigitalObject | undefined> {
    const [file] = isPid(pid) ? await this.#files.ofObject(pid) : [];
    return file && (await this.document(pid, file)).object;
  }

  async record(pid: string): Promise<ObjectRecord | undefined> {
    const document = await this.#cached(pid);
    return document && this.recordOf(document);
  }

  /** It has the sizes that the files have, so that all of their bytes are served. */
  async recordOf({ object: stored }: ObjectDocument): Promise<ObjectRecord> {
    const { pid } = stored;
    const missing = new Set<string>();
    const sized = await withContents(stored, async (entry, content: Unread) => {
      if (content.text !== undefined) return content;
      // A file that cannot be looked at fails when it is opened, and the rest of the object is served.
      const size =
        content.part?.size ??
        (await this.filesOf(pid, entry).then(
          ([file]) => file?.size,
          (error) => (error instanceof SourceError ? content.size : Promise.reject(error)),
        ));
      if (size === undefined) missing.add(`${entry.datastream.id}/${entry.version.id}`);
      return { ...content, size: size ?? content.size };
    });
    const openVersion = async (_: string, entry: DatastreamVersion): Promise<Body> => {
      const { datastream, version } = entry;
      const isSpared = missing.has(`${datastream.id}/${version.id}`) && !NEEDED.includes(datastream.id);
      return isSpared ? Buffer.alloc(0) : this.open(pid, entry);
    };
    const parsed = await parseMetadata({ openVersion }, IN_FEDORA_3, sized);
    const object = await withContents(sized, (_, { text, ...rest }) => rest);
    return { ...parsed, object, path: IN_FEDORA_3 };
  }

  /** The files of a version that its object's document does not hold. The first is the one that counts. */
  filesOf(pid: string, entry: DatastreamVersion): Promise<FoundFile[]> {
    return this.#files.ofContent(contentToken(pid, entry), sizeOf(entry.version.content));
  }

  async open(pid: string, entry: DatastreamVersion, range?: ByteRange): Promise<Body> {
    const [content, name] = [entry.version.content as Unread, `${pid}/${entry.datastream.id}`];
    if (content.text !== undefined) return slice(Buffer.from(content.text), range);
    if (content.part || content.sha1) return this.#openHeld(pid, entry, range);
    const [file] = await this.filesOf(pid, entry);
    if (!file) throw new SourceError(`${name}, version ${entry.version.id}: ${whyMissing(content)}`);
    if (file.size !== content.size) throw changed(name);
    const path = bytesOf(file.path);
    try {
      if (file.size <= SMALL_BYTES) return slice(await readFile(path), range);
      const stream = createReadStream(path, { ...(range ?? { end: file.size - 1 }), highWaterMark: SMALL_BYTES });
      await once(stream, 'open');
      return stream;
    } catch (error) {
      throw new SourceError(`${name} cannot be read: ${messageOf(error)}`, undefined, error);
    }
  }

  /** A version whose file is missing has `isMissing`. Any other failure is thrown, unless it is to be `noted`. */
  async whole(stored: DigitalObject, intake: Intake, noted?: (error: unknown) => string): Promise<DigitalObject> {
    const document = this.#origins.get(stored) as ObjectDocument;
    const parts = await this.#measureParts(document, intake);
    const read = async (entry: DatastreamVersion, content: Unread): Promise<Measured> => {
      const { text, part } = content;
      const { datastream, version } = entry;
      if (text !== undefined) {
        const bytes = Buffer.from(text);
        await intake.pace(bytes.length);
        const isInline = datastream.controlGroup === 'X';
        return { text, ...(await (isInline ? measureInline(version, bytes) : measure([bytes], typesOf(version)))) };
      }
      if (part)
        return (
          parts.get(part.key) ?? measure(paced(openPart(document, part), intake), typesOf(version), intake.keep?.())
        );
      const [file] = await this.filesOf(stored.pid, entry);
      if (!file) return { size: content.size, sha1: '', isMissing: true, problem: whyMissing(content) };
      return measureFile(file, version, intake);
    };
    return withContents(stored, (entry, content) =>
      read(entry, content).catch((error) => (noted ? { ...content, problem: noted(error) } : Promise.reject(error))),
    );
  }

  async #measureParts(document: ObjectDocument, intake: Intake): Promise<Map<number | string, Measured>> {
    const versions = new Map<number | string | undefined, Version>();
    for (const version of document.object.datastreams.flatMap((datastream) => datastream.versions))
      versions.set((version.content as Unread).part?.key, version);
    const parts = new Map<number | string, Measured>();
    if (![...versions.keys()].some((key) => typeof key === 'number')) return parts;
    await readParts(document, (key) => {
      const version = versions.get(key);
      const sink = version && measuringSink(typesOf(version), intake.keep?.());
      return (
        sink && {
          write: (chunk) => intake.pace(chunk.length).then(() => sink.write(chunk)),
          end: async () => parts.set(key, await sink.end()).get(key) as Measured,
        }
      );
    });
    return parts;
  }

  async #cached(pid: string): Promise<ObjectDocument | undefined> {
    const [file] = isPid(pid) ? await this.#files.ofObject(pid) : [];
    if (!file) return undefined;
    const [key, cache] = [`${pid} ${file.inode} ${file.path}`, file.size > READ_BYTES ? this.#large : this.#small];
    const known = cache.get(key) ?? this.#reading.get(key);
    if (known) return known;
    const reading = this.document(pid, file).finally(() => this.#reading.delete(key));
    this.#reading.set(key, reading);
    cache.set(key, await reading);
    return reading;
  }

  /** Inline XML, or what an export holds. */
  async #openHeld(pid: string, { datastream, version }: DatastreamVersion, range?: ByteRange): Promise<Body> {
    const document = await this.#cached(pid);
    const versions = (document && findDatastream(document.object, datastream.id)?.versions) ?? [];
    const [now, wanted] = [
      versions.find((each) => isSameVersion(each, version))?.content as Unread | undefined,
      version.content as Unread,
    ];
    if (now?.text !== undefined && now.sha1 === wanted.sha1) return slice(Buffer.from(now.text), range);
    if (!document || now?.part?.size !== wanted.size) throw changed(`${pid}/${datastream.id}`);
    const body = openPart(document, now.part);
    if (wanted.size <= SMALL_BYTES) return slice(await toBuffer(body), range);
    return range ? Readable.from(within(body, range), { objectMode: false }).once('close', () => body.destroy()) : body;
  }
}

async function* paced(chunks: AsyncIterable<Buffer> | Iterable<Buffer>, { pace }: Intake): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) {
    await pace(chunk.length);
    yield chunk;
  }
}

/** The store is sent the file itself, so its copy and the sums that it is held against come from two readings. */
async function measureFile({ path, size }: FoundFile, version: Version, intake: Intake): Promise<Measured> {
  const name = bytesOf(path);
  const file = intake.refer?.(name);
  const chunks = size <= SMALL_BYTES ? [await readFile(name)] : createReadStream(name, { highWaterMark: READ_BYTES });
  const measured = await measure(paced(chunks, intake), typesOf(version), file ? undefined : intake.keep?.());
  if (measured.size !== size) throw changed(shown(path));
  return file ? { ...measured, file } : measured;
}
