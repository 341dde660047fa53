// Gets the bytes of versions from the old server. No one route can be trusted with that: REST cuts content to the
// size that the FOXML states, and the others send no length, so that a failure may pass for the end.

import { buffer } from 'node:stream/consumers';
import { hasItsChecksum, measureInline } from '../../../translators/cutover/fixity.ts';
import type { Measured } from '../../../translators/cutover/measures.ts';
import { digestOf, measure, measuringSink } from '../../../translators/cutover/measures.ts';
import { holdsServiceUrls } from '../../../translators/fedora3/datastreams/local-urls.ts';
import { readStoredFoxml } from '../../../translators/fedora3/foxml/stored.ts';
import type { Bytes } from '../../../translators/model/content.ts';
import { isBytes } from '../../../translators/model/content.ts';
import { formatDate } from '../../../translators/model/dates.ts';
import { refused } from '../../../translators/model/errors.ts';
import type { DatastreamVersion, DigitalObject } from '../../../translators/model/object.ts';
import { findDatastream, isSameVersion, versionAt, withContents } from '../../../translators/model/object.ts';
import type { Body, ByteRange } from '../../content/bytes.ts';
import { openLocal } from '../../content/bytes.ts';
import type { Intake } from '../source.ts';
import type { Fedora3Connection, Request, Response } from './connection.ts';
import { Fedora3Error, guarded } from './connection.ts';

type Route = 'lite' | 'rest' | 'export';

export const objectPath = (pid: string): string => `/objects/${encodeURIComponent(pid)}`;

/** Fedora 3 serves a version by its date alone, so of those that share one it serves only the first. */
const isAddressable = ({ datastream, version }: DatastreamVersion): boolean =>
  versionAt(datastream, version.created)?.id === version.id;

/** Whether what Fedora 3 serves is not this version's stored XML, which its FOXML has. */
export const isOnlyInFoxml = (entry: DatastreamVersion): boolean =>
  entry.datastream.controlGroup === 'X' && (holdsServiceUrls(entry.datastream.id) || !isAddressable(entry));

/** Fedora 3 gave an answer, so another route may get a better one. */
const isRefusal = (error: unknown): boolean => error instanceof Fedora3Error && error.status !== undefined;

function requestFor(route: Route, pid: string, { datastream, version }: DatastreamVersion): Request {
  const [id, date] = [encodeURIComponent(datastream.id), formatDate(version.created)];
  return route === 'lite'
    ? { path: `/get/${encodeURIComponent(pid).replace('%3A', ':')}/${id}/${date}` }
    : { path: `${objectPath(pid)}/datastreams/${id}/content?asOfDateTime=${date}` };
}

export async function openVersion(
  connection: Fedora3Connection,
  pid: string,
  entry: DatastreamVersion,
  range?: ByteRange,
): Promise<Body> {
  const local = await openLocal(entry.version.content as Bytes, range);
  if (local) return local;
  if (!isAddressable(entry)) throw refused(`${pid}/${entry.version.id} shares its date, so Fedora 3 cannot serve it`);
  const headers = range && { range: `bytes=${range.start}-${range.end}` };
  const byRest = (): Promise<Response> =>
    connection.open({ ...requestFor('rest', pid, entry), headers }, [range ? 206 : 200]);
  if (range || entry.datastream.controlGroup === 'X') return (await byRest()).body;
  const byLite = connection.open(requestFor('lite', pid, entry));
  return (await byLite.catch((error) => (isRefusal(error) ? byRest() : Promise.reject(error)))).body;
}

/** A version counts as whole once it has its recorded checksum, or has come the same by two routes. */
export class WholeReading {
  readonly #connection: Fedora3Connection;
  readonly #stored: DigitalObject;
  readonly #intake: Intake;
  /** By whether their bytes are kept. */
  readonly #exports = new Map<boolean, Promise<DigitalObject>>();

  constructor(connection: Fedora3Connection, stored: DigitalObject, intake: Intake) {
    this.#connection = connection;
    this.#stored = stored;
    this.#intake = intake;
  }

  /** The object, with the content of each version measured. */
  read(): Promise<DigitalObject> {
    return withContents(this.#stored, async (entry, content) => {
      if (!isOnlyInFoxml(entry)) return this.#confirmed(entry, content.size);
      return { ...content, ...(await measureInline(entry.version, Buffer.from(content.text ?? ''))) };
    });
  }

  async #confirmed(entry: DatastreamVersion, stated: number): Promise<Measured> {
    const { datastream, version } = entry;
    const isInline = datastream.controlGroup === 'X';
    const routes: Route[] = isInline ? ['rest', 'lite', 'rest'] : ['lite', 'rest', 'export'];
    let [first, failure] = [undefined as Measured | undefined, undefined as unknown];
    let mayBeCut = false;
    for (const route of isAddressable(entry) ? routes : (['export', 'export'] as const)) {
      if (route === 'rest' && !isInline && first && stated > 0 && first.size !== stated) continue;
      const found: Measured | undefined = await this.#by(route, entry, !first || mayBeCut).catch((error) => {
        // An export breaks off at content that is gone, of which an earlier route has said more.
        if (!isRefusal(error) && !(route === 'export' && error.kind === 'invalidObject')) throw error;
        failure ??= error;
        return undefined;
      });
      if (!found) continue;
      if (found.sha256 === first?.sha256) return first as Measured;
      if ((!first || mayBeCut) && !isInline && hasItsChecksum(version, found)) return found;
      if (first)
        throw refused(`Fedora 3 gave ${version.id} first as ${digestOf(first)}, and then as ${digestOf(found)}`);
      [first, mayBeCut] = [found, route === 'rest' && !isInline];
    }
    throw failure;
  }

  async #by(route: Route, entry: DatastreamVersion, isKept: boolean): Promise<Measured> {
    const { datastream, version } = entry;
    if (route === 'export') return this.#exported(entry, isKept);
    const request = requestFor(route, this.#stored.pid, entry);
    const chunks = this.#paced(guarded(request, (await this.#connection.open(request)).body));
    const keep = isKept ? this.#intake.keep?.() : undefined;
    if (datastream.controlGroup !== 'X') return measure(chunks, version.checksum ? [version.checksum.type] : [], keep);
    const bytes = await buffer(chunks);
    return { ...(await measure([bytes], [], keep)), ...(await measureInline(version, bytes)) };
  }

  async #exported({ datastream, version }: DatastreamVersion, isKept: boolean): Promise<Measured> {
    const archive = this.#exports.get(isKept) ?? this.#export(isKept);
    this.#exports.set(isKept, archive);
    const twin = findDatastream(await archive, datastream.id)?.versions.find((each) => isSameVersion(each, version));
    if (!twin || !isBytes(twin.content)) throw refused(`${version.id} is not in Fedora 3's archive export`);
    return twin.content;
  }

  async #export(isKept: boolean): Promise<DigitalObject> {
    const { pid, datastreams } = this.#stored;
    const types = datastreams.flatMap(({ versions }) => versions.flatMap(({ checksum }) => checksum?.type ?? []));
    const request = { path: `${objectPath(pid)}/export?context=archive` };
    const chunks = this.#paced(guarded(request, (await this.#connection.open(request)).body));
    return readStoredFoxml(chunks, () => measuringSink(types, isKept ? this.#intake.keep?.() : undefined));
  }

  async *#paced(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      await this.#intake.pace(chunk.length);
      yield chunk;
    }
  }
}
