// Reads Fedora 6's storage root for what HTTP hides: versions that share a second, and resources that were deleted.

import { hash } from 'node:crypto';
import { createReadStream, readFileSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { z } from 'zod';
import { externalStatements, parseFedora6 } from '../../../translators/ldp/fedora6-rdf.ts';
import type { Statement } from '../../../translators/ldp/graph.ts';
import { HAS_DIGEST, HAS_MIME_TYPE, HAS_SIZE } from '../../../translators/ldp/graph.ts';
import { nameOf, parentOf, snapshotPath } from '../../../translators/ldp/paths.ts';
import type { BinaryState } from '../../../translators/ldp/reading/migration-utils-6.ts';
import { messageOf } from '../../../translators/model/errors.ts';
import { isPid } from '../../../translators/model/identifiers.ts';
import { NS } from '../../../translators/model/vocabulary.ts';
import type { ByteRange } from '../../content/bytes.ts';
import { WrongRepository } from '../errors.ts';

const LAYOUT = '0004-hashed-n-tuple-storage-layout';
const HEADERS = '.fcrepo';
const ROOT_HEADERS = `${HEADERS}/fcr-root.json`;
/** What Fedora 6 calls its REST root on disk. */
const ID_PREFIX = 'info:fedora';

const layoutSchema = z.object({
  digestAlgorithm: z.string(),
  tupleSize: z.number(),
  numberOfTuples: z.number(),
  shortObjectRoot: z.boolean(),
});
const files = z.record(z.string(), z.array(z.string().refine((path) => !path.split('/').includes('..'))));
const inventorySchema = z.object({
  id: z.string(),
  head: z.string(),
  manifest: files,
  versions: z.record(z.string(), z.object({ state: files })),
});
const headersSchema = z.object({
  mimeType: z.string().optional(),
  contentSize: z.number().optional(),
  digests: z.array(z.string()).default([]),
  externalUrl: z.string().optional(),
  externalHandling: z.string().optional(),
  createdDate: z.string(),
  lastModifiedDate: z.string(),
  deleted: z.boolean().default(false),
  contentPath: z.string().optional(),
});
type Headers = z.output<typeof headersSchema>;

const readJson = async (file: string): Promise<unknown> => JSON.parse(await readFile(file, 'utf8'));

/** One OCFL object: an archival group, or an atomic resource. */
class OcflObject {
  readonly id: string;
  /** The file of each logical path, in each version, oldest first. */
  readonly versions: ReadonlyMap<string, ReadonlyMap<string, string>>;

  constructor(folder: string, { id, manifest, versions }: z.output<typeof inventorySchema>) {
    const filesOf = (name: string): [string, string][] =>
      Object.entries(versions[name]?.state ?? {}).flatMap(([digest, paths]) =>
        paths.map((path): [string, string] => [path, join(folder, manifest[digest]?.[0] ?? '')]),
      );
    const names = Object.keys(versions).sort((a, b) => Number(a.slice(1)) - Number(b.slice(1)));
    this.id = id;
    this.versions = new Map(names.map((name) => [name, new Map(filesOf(name))]));
  }

  static async at(folder: string): Promise<OcflObject | undefined> {
    const inventory = await readJson(join(folder, 'inventory.json')).catch((error) =>
      error.code === 'ENOENT' ? undefined : Promise.reject(error),
    );
    return inventory === undefined ? undefined : new OcflObject(folder, inventorySchema.parse(inventory));
  }

  get head(): ReadonlyMap<string, string> {
    return [...this.versions.values()].at(-1) ?? new Map();
  }
}

const headersIn = async (file: string): Promise<Headers> => headersSchema.parse(await readJson(file));

/** The headers as Fedora 6 would state them. */
function statementsFor(headers: Headers): Statement[] {
  const { mimeType = '', contentSize = -1, digests, externalUrl, externalHandling } = headers;
  const texts = {
    [HAS_MIME_TYPE]: mimeType,
    [HAS_SIZE]: String(contentSize),
    [`${NS.fedora}created`]: headers.createdDate,
    [`${NS.fedora}lastModified`]: headers.lastModifiedDate,
  };
  return [
    ...Object.entries(texts).map(([predicate, text]) => ({ predicate, object: { text } })),
    ...digests.map((uri) => ({ predicate: HAS_DIGEST, object: { uri } })),
    ...(externalUrl ? externalStatements(externalUrl, externalHandling === 'redirect') : []),
  ];
}

export class OcflRoot {
  readonly #folder: string;
  readonly #layout: z.output<typeof layoutSchema>;

  constructor(folder: string) {
    this.#folder = folder;
    try {
      this.#layout = layoutSchema.parse(
        JSON.parse(readFileSync(join(folder, 'extensions', LAYOUT, 'config.json'), 'utf8')),
      );
    } catch (error) {
      throw new WrongRepository(
        `--ocfl-root must be Fedora 6's storage root, which is often data/ocfl-root: ${messageOf(error)}`,
      );
    }
  }

  /** Every state of a binary that is not a tombstone, oldest first. Undefined if this root does not have it. */
  async statesOf(binary: string): Promise<BinaryState[] | undefined> {
    const found = await this.#find(binary);
    if (!found) return undefined;
    const states: BinaryState[] = [];
    let previous = '';
    for (const [version, files] of found.object.versions) {
      const [headersFile, descriptionFile] = [files.get(found.headers), files.get(`${nameOf(binary)}~fcr-desc.nt`)];
      if (!headersFile || previous === `${headersFile} ${descriptionFile}`) continue;
      previous = `${headersFile} ${descriptionFile}`;
      const headers = await headersIn(headersFile);
      if (headers.deleted) continue;
      const described = descriptionFile
        ? [...parseFedora6(await readFile(descriptionFile, 'utf8'), ID_PREFIX).values()]
        : [];
      states.push({
        statements: [...described.flat(), ...statementsFor(headers)],
        snapshot: snapshotPath(nameOf(binary), version),
      });
    }
    return states;
  }

  async open(binary: string, version: string, range?: ByteRange): Promise<Readable | undefined> {
    const found = await this.#find(binary);
    const files = found?.object.versions.get(version);
    const headers = found && files?.get(found.headers);
    const file = headers && files?.get((await headersIn(headers)).contentPath ?? '');
    return file ? createReadStream(file, range) : undefined;
  }

  /** The name of every child that an archival group has or had. */
  async childrenOf(path: string): Promise<string[]> {
    const logicalPaths = [...((await this.#objectAt(path))?.head.keys() ?? [])];
    return logicalPaths.flatMap((each) => /^\.fcrepo\/([^/]+)~fcr-desc\.json$/.exec(each)?.[1] ?? []);
  }

  /** The tombstones in a container that have the name of a PID. */
  async *deletedObjects(
    container: string,
    folder = this.#folder,
    depth = this.#layout.numberOfTuples,
  ): AsyncGenerator<string[]> {
    for (const entry of await readdir(folder, { withFileTypes: true })) {
      if (!entry.isDirectory() || !/^[\da-f]+$/.test(entry.name)) continue;
      if (depth > 0) yield* this.deletedObjects(container, join(folder, entry.name), depth - 1);
      // One that is damaged, or is being written, must not end the walk.
      else yield await this.#ifDeleted(container, join(folder, entry.name)).catch(() => []);
    }
  }

  async #ifDeleted(container: string, folder: string): Promise<string[]> {
    const object = await OcflObject.at(folder);
    const [path = '', headers] = [object?.id.slice(ID_PREFIX.length), object?.head.get(ROOT_HEADERS)];
    return headers && parentOf(path) === container && isPid(nameOf(path)) && (await headersIn(headers)).deleted
      ? [path]
      : [];
  }

  async #find(binary: string): Promise<{ object: OcflObject; headers: string } | undefined> {
    const atomic = await this.#objectAt(binary);
    if (atomic) return { object: atomic, headers: ROOT_HEADERS };
    const [object, headers] = [await this.#objectAt(parentOf(binary)), `${HEADERS}/${nameOf(binary)}.json`];
    return object?.head.has(headers) ? { object, headers } : undefined;
  }

  #objectAt(path: string): Promise<OcflObject | undefined> {
    const { digestAlgorithm, tupleSize, numberOfTuples, shortObjectRoot } = this.#layout;
    const digest = hash(digestAlgorithm, ID_PREFIX + path);
    const tuples = Array.from({ length: numberOfTuples }, (_, n) => digest.slice(n * tupleSize, (n + 1) * tupleSize));
    return OcflObject.at(
      join(this.#folder, ...tuples, shortObjectRoot ? digest.slice(numberOfTuples * tupleSize) : digest),
    );
  }
}
