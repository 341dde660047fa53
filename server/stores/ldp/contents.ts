// Reads the bytes of versions, and makes sure that they are the ones asked for.

import { pipeline, type Readable, Transform } from 'node:stream';
import { digestUrn, HAS_DIGEST, statementsOf, textsOf } from '../../../translators/ldp/graph.ts';
import { below, isSnapshot } from '../../../translators/ldp/paths.ts';
import { type Bytes, digestOf, isBytes, isContentOf } from '../../../translators/model/content.ts';
import {
  currentVersion,
  type DatastreamVersion,
  findDatastream,
  isSameVersion,
} from '../../../translators/model/object.ts';
import type { VersionOpener } from '../../catalog/metadata-reader.ts';
import type { ObjectRecord } from '../../catalog/record.ts';
import type { ByteRange } from '../../content/bytes.ts';
import { type Body, openLocal, SMALL_BYTES, slice, toBuffer } from '../../content/bytes.ts';
import { ContentCache } from '../../content/content-cache.ts';
import { UnexpectedContent } from '../errors.ts';
import type { LdpClient } from './client.ts';
import { brokenAnswer } from './connection.ts';

/** For an answer that names no length. Each chunk waits for the next, so that an error page never gets out. */
function ofSize(path: string, body: Readable, size: number): Readable {
  let [left, held] = [size, undefined as Buffer | undefined];
  const wrong = (): Error => brokenAnswer(path, `it does not have ${size} bytes`);
  const counter = new Transform({
    transform(chunk: Buffer, _, done) {
      const ready = held;
      [left, held] = [left - chunk.length, chunk];
      done(left < 0 ? wrong() : null, ready);
    },
    flush: (done) => done(left ? wrong() : null, held),
  });
  return pipeline(body, counter, () => {});
}

function pathOf(objectPath: string, { datastream, version }: DatastreamVersion): string {
  const isCurrent = isSameVersion(version, currentVersion(datastream));
  return below(
    objectPath,
    (isCurrent ? datastream.binary : version.snapshot) ?? datastream.binary ?? version.snapshot ?? '',
  );
}

export class Contents {
  readonly #client: LdpClient;
  readonly #cache: ContentCache;

  constructor(client: LdpClient, cache = new ContentCache()) {
    this.#client = client;
    this.#cache = cache;
  }

  /** A version of the object at that path. */
  async openVersion(objectPath: string, entry: DatastreamVersion, range?: ByteRange): Promise<Body> {
    const { datastream, version } = entry;
    const { content } = version;
    if (!isBytes(content)) throw new Error(`${datastream.id} holds a URL and no bytes`);
    const local = (content.text ?? content.file) !== undefined && (await openLocal(content, range));
    if (local) return local;
    if (content.size > SMALL_BYTES) return this.#stream(pathOf(objectPath, entry), content, range);
    const whole =
      this.#cache.getVersion(objectPath, entry) ??
      this.#cache.keepVersion(objectPath, entry, await this.#readSmall(pathOf(objectPath, entry), content));
    return slice(whole, range);
  }

  /** For a fixity check: the bytes as the store holds them this moment, past the cache and even if they have rotted. */
  async rereadVersion(objectPath: string, entry: DatastreamVersion): Promise<Body> {
    const bytes = entry.version.content as Bytes;
    // No binary has what only the manifest holds.
    if (bytes.text !== undefined) return Buffer.from(bytes.text);
    const path = pathOf(objectPath, entry);
    if (bytes.size > SMALL_BYTES) return this.#stream(path, bytes);
    // Bytes that have their digest need no second request to tell rot from a write.
    return this.#readSmall(path, bytes).catch((error) =>
      error instanceof UnexpectedContent ? this.#stream(path, bytes) : Promise.reject(error),
    );
  }

  async open(path: string, bytes: Bytes, range?: ByteRange): Promise<Body> {
    if (bytes.size > SMALL_BYTES) return this.#stream(path, bytes, range);
    const key = `${path} ${digestOf(bytes)}`;
    return slice(this.#cache.get(key) ?? this.#cache.keep(key, await this.#readSmall(path, bytes)), range);
  }

  /** Spares a request for what was just written. */
  remember(path: string, { text, size, sha1: digest }: Bytes): void {
    if (text !== undefined && size <= SMALL_BYTES) this.#cache.keep(`${path} ${digest}`, Buffer.from(text));
  }

  async #readSmall(path: string, bytes: Bytes): Promise<Buffer> {
    const response = await this.#client.download(path);
    if (!response) throw new UnexpectedContent(path);
    if (Number(response.headers['content-length']) > SMALL_BYTES) {
      response.body.on('error', () => {}).destroy();
      throw new UnexpectedContent(path);
    }
    const whole = await toBuffer(response.body).catch((error) => Promise.reject(brokenAnswer(path, error)));
    if (!isContentOf(bytes, whole)) throw new UnexpectedContent(path);
    return whole;
  }

  async #stream(path: string, bytes: Bytes, range?: ByteRange): Promise<Readable> {
    const size = range ? range.end - range.start + 1 : bytes.size;
    const response = await this.#client.download(path, range, size);
    if (!response) throw new UnexpectedContent(path);
    // An error that comes before anyone reads is not lost: the reader finds the stream destroyed.
    const body = response.body.on('error', () => {});
    try {
      // Asked once the download is open, so that a write in between cannot go unseen. A snapshot cannot change.
      const described = isSnapshot(path) ? undefined : ((await this.#client.describeBinary(path)) ?? new Map());
      const isSame = !described || textsOf(statementsOf(described, path), HAS_DIGEST).includes(digestUrn(bytes));
      const length = response.headers['content-length'];
      if (!isSame || Number(length ?? size) !== size) throw new UnexpectedContent(path);
      return length === undefined ? ofSize(path, body, size) : body;
    } catch (error) {
      body.destroy();
      throw error;
    }
  }
}

/** A version that a purge makes the current one is in its snapshot until that purge has been written. */
export function storedIn(contents: Contents, { object }: ObjectRecord): VersionOpener {
  return {
    openVersion: (path, { datastream, version }) => {
      const stored = findDatastream(object, datastream.id);
      const isStored = stored?.versions.some((each) => isSameVersion(each, version));
      return contents.openVersion(path, { datastream: stored && isStored ? stored : datastream, version });
    },
  };
}
