// Samples a repository for `check`. It only reads, and needs no catalog.

import { isBinary, statementsOf } from '../../../translators/ldp/graph.ts';
import { type Guess, guessLayout } from '../../../translators/ldp/layouts/guess.ts';
import type { Layouts } from '../../../translators/ldp/layouts/index.ts';
import { identify } from '../../../translators/ldp/mapping/identity.ts';
import { MEMBERSHIP_RESOURCE } from '../../../translators/ldp/mapping/membership.ts';
import { holdsNoObjects, MANIFEST, nameOf, parentOf } from '../../../translators/ldp/paths.ts';
import { lossesOf, whyNoObject } from '../../../translators/ldp/reading/losses.ts';
import { messageOf } from '../../../translators/model/errors.ts';
import type { ObjectRecord } from '../../catalog/record.ts';
import type { LdpClient } from './client.ts';
import { Contents } from './contents.ts';
import { Links } from './links.ts';
import { nestedContainers, type ObjectReader } from './object-reader.ts';
import { Salvage } from './salvage.ts';

export interface Findings {
  /** Whether the sample is the whole repository. */
  complete: boolean;
  /** How many objects each layout has, and the first few of them. */
  readonly layouts: Map<string, { count: number; examples: ObjectRecord[] }>;
  /** Layouts that the settings do not give, by name. */
  readonly guesses: Map<string, Guess>;
  /** Where each kind of loss occurs. */
  readonly losses: Map<string, string[]>;
  readonly damage: string[];
  /** The PIDs under each kind of restriction that the migration left. */
  readonly restricted: Map<string, string[]>;
}

export type ReaderFor = (contents: Contents, links: Links, layouts: Layouts) => ObjectReader;

const EXAMPLES = 3;

export class Survey {
  readonly #client: LdpClient;
  readonly #layouts: Layouts;
  readonly #reader: ObjectReader;
  readonly #namespace: string | undefined;
  #sought: { readonly pid: string; record?: ObjectRecord } | undefined;
  readonly #paths = new Map<string, string>();
  /** Direct and indirect containers, whose binaries belong to an object. */
  readonly #helpers = new Set<string>();
  readonly #findings: Findings = {
    complete: true,
    layouts: new Map(),
    guesses: new Map(),
    losses: new Map(),
    damage: [],
    restricted: new Map(),
  };

  /** Given a `namespace` for the PIDs that they lack, it also guesses at layouts that the settings do not give. */
  constructor(client: LdpClient, given: Layouts, readerFor: ReaderFor, namespace?: string) {
    const guessed = () => [...this.#findings.guesses.values()].map((guess) => guess.site.layout);
    this.#client = client;
    this.#namespace = namespace;
    this.#layouts = { at: (path) => [...given.at(path), ...guessed()], named: given.named };
    const links = new Links(client, { pidAt: async () => undefined }, this.#layouts);
    this.#reader = readerFor(new Contents(client), links, this.#layouts);
  }

  /** Looks at up to `limit` resources, going deep into each branch of the root in turn. */
  async run(limit: number): Promise<Findings> {
    let branches = (await this.#look(this.#client.root, limit)).map((path) => [path]);
    for (let seen = 0; branches.length > 0; branches = branches.filter((branch) => branch.length > 0)) {
      for (const [index, branch] of branches.entries()) {
        if (seen++ >= limit || this.#sought?.record) return { ...this.#findings, complete: false };
        const path = branch.pop() as string;
        branches[index] = branch.concat((await this.#look(path, limit)).reverse());
      }
    }
    return this.#findings;
  }

  /** Without a catalog, a migrated object can only be found by looking until it turns up. */
  async find(pid: string): Promise<ObjectRecord | undefined> {
    this.#sought = { pid };
    for (const path of this.#reader.placesOf(pid)) await this.#readObject(path);
    if (!this.#sought.record) await this.run(Number.POSITIVE_INFINITY);
    return this.#sought.record;
  }

  /** Gives the resources below it that are still to be looked at. */
  async #look(path: string, limit: number): Promise<string[]> {
    try {
      if (nameOf(path) === MANIFEST) return await this.#readObject(parentOf(path)).then(() => []);
      const graph = await this.#client.describe(path);
      const statements = graph ? statementsOf(graph, path) : [];
      if (isBinary(statements)) return await this.#noteBinary(path);
      if (!identify(path, statements, this.#layouts.at(path))) {
        const guess = this.#namespace && guessLayout(path, statements, this.#namespace);
        if (guess) this.#findings.guesses.set(guess.site.layout.name, guess);
      }
      if (this.#reader.pidPlacedAt(path) || identify(path, statements, this.#layouts.at(path)))
        return await this.#readObject(path);
      if (statements.some(({ predicate }) => predicate === MEMBERSHIP_RESOURCE)) this.#helpers.add(path);
      else if (path !== this.#client.root) this.#lose(whyNoObject(path, statements, this.#layouts.at(path)), path);
      return await this.#children(path, limit);
    } catch (error) {
      if (!(await this.#client.isUp())) throw error;
      const pid = await new Salvage(this.#client, this.#layouts).pidAt(path);
      this.#findings.damage.push(`${pid ?? 'The resource'} at ${path} cannot be read: ${messageOf(error)}`);
      return this.#children(path, limit).catch(() => []);
    }
  }

  async #children(path: string, limit: number): Promise<string[]> {
    let all: string[] = [];
    for await (const children of this.#client.children(path)) {
      all = all.concat(children.filter((child) => !holdsNoObjects(this.#client.root, child)));
      if (all.length > limit) break;
    }
    return all.sort();
  }

  async #noteBinary(path: string): Promise<string[]> {
    const isFile = [...this.#helpers].some((helper) => path.startsWith(`${helper}/`));
    if (!isFile) this.#lose('A binary is no datastream: it lies in no object', path);
    return [];
  }

  async #readObject(path: string): Promise<string[]> {
    const { layouts, damage, restricted } = this.#findings;
    const reading = await this.#reader.read(path);
    if (reading.status === 'damaged')
      damage.push(`${reading.pid ?? 'The object'} at ${path} is damaged: ${reading.reason}`);
    if (reading.status !== 'object') return nestedContainers(path, reading);
    const { pid, record, mapping, view } = reading;
    const found = layouts.get(mapping.layout.name) ?? { count: 0, examples: [] };
    // Objects with many datastreams show best how the mapping works.
    const examples = [...found.examples, record].sort(
      (a, b) => b.object.datastreams.length - a.object.datastreams.length,
    );
    layouts.set(mapping.layout.name, { count: found.count + 1, examples: examples.slice(0, EXAMPLES) });
    if (this.#sought?.pid === pid) this.#sought.record = record;
    for (const kind of new Set(record.restrictions?.map((each) => each.kind)))
      if (!restricted.get(kind)?.push(pid)) restricted.set(kind, [pid]);
    for (const loss of lossesOf(path, view)) this.#lose(loss, pid);
    if (record.losses?.some(({ datastream }) => datastream))
      this.#lose('Versions were not migrated, or Fedora 6 hides them (see --ocfl-root)', pid);
    for (const [id, problem] of Object.entries(record.problems))
      damage.push(`${pid} at ${path}: ${id} cannot be read: ${problem}`);
    const rival = this.#paths.get(pid) ?? path;
    if (rival !== path) damage.push(`${pid} is claimed by both ${rival} and ${path}. Only one is served`);
    this.#paths.set(pid, rival);
    return nestedContainers(path, reading);
  }

  #lose(loss: string | undefined, place: string): void {
    const { losses } = this.#findings;
    if (loss && !losses.get(loss)?.push(place)) losses.set(loss, [place]);
  }
}
