import { type Bytes, type Content, isBytes, sha1 } from '../../model/content.ts';
import {
  CONTAINS,
  digestUrn,
  type Graph,
  HAS_DIGEST,
  HAS_MIME_TYPE,
  HAS_SIZE,
  isBinary,
  isLink,
  type Statement,
  statementKey,
  statementsOf,
} from '../graph.ts';
import { isWithinAny, parentOf } from '../paths.ts';

/** One request to Fedora 4, or two where a name has to be freed. */
export type LdpRequest =
  | {
      readonly kind: 'create';
      readonly path: string;
      readonly statements: readonly Statement[];
      /** Set to make it one OCFL object with all that it will hold. */
      readonly isGroup?: boolean;
    }
  | {
      readonly kind: 'put';
      readonly path: string;
      readonly mimeType: string;
      readonly bytes: Bytes;
      readonly copyOf?: string;
    }
  | {
      readonly kind: 'patch';
      readonly path: string;
      readonly remove: readonly Statement[];
      readonly add: readonly Statement[];
      readonly isBinary?: boolean;
    }
  | { readonly kind: 'snapshot'; readonly path: string; readonly label: string }
  | { readonly kind: 'remove'; readonly path: string }
  | { readonly kind: 'clearTombstone'; readonly path: string };

const NO_BYTES: Bytes = { size: 0, sha1: sha1(''), text: '' };

const without = (these: readonly Statement[], those: readonly Statement[]): Statement[] => {
  const keys = new Set(those.map(statementKey));
  return these.filter((statement) => !keys.has(statementKey(statement)));
};

/** Changes to a graph, kept both as the graph that will result and as the requests that lead there. */
export class GraphEditor {
  readonly #graph: Map<string, readonly Statement[]>;
  /** The subjects being edited, by key, so that a change does not cost as much as all that is said of its subject. */
  readonly #editing = new Map<string, Map<string, Statement>>();
  readonly #changed = new Set<string>();
  /** What Fedora 4 will hold after the steps so far, before any patch. */
  readonly #stored: Map<string, readonly Statement[]>;
  /** The subjects edited since the last flush. */
  readonly #unsent = new Set<string>();
  /** Lists that were made here, and so may grow in place. */
  readonly #own = new WeakSet<readonly Statement[]>();
  readonly #created: string[] = [];
  #requests: LdpRequest[] = [];

  constructor(graph: Graph) {
    this.#graph = new Map(graph);
    this.#stored = new Map(graph);
  }

  get graph(): Graph {
    for (const path of this.#changed) this.#graph.set(path, [...(this.#editing.get(path)?.values() ?? [])]);
    this.#changed.clear();
    return this.#graph;
  }

  add(path: string, statement: Statement): void {
    const [statements, key] = [this.#edit(path), statementKey(statement)];
    if (!statements.has(key)) statements.set(key, statement);
  }

  remove(path: string, statement: Statement): void {
    this.#edit(path).delete(statementKey(statement));
  }

  #edit(path: string): Map<string, Statement> {
    const statements =
      this.#editing.get(path) ?? new Map(statementsOf(this.#graph, path).map((each) => [statementKey(each), each]));
    this.#editing.set(path, statements);
    this.#changed.add(path);
    this.#unsent.add(path);
    return statements;
  }

  /** Notes what Fedora 4 will do by itself as a result of a request, so that no patch asks for it. */
  expect(path: string, change: (statements: readonly Statement[]) => readonly Statement[]): void {
    const [before, stored] = [statementsOf(this.graph, path), statementsOf(this.#stored, path)];
    const after = change(before);
    this.#graph.set(path, after);
    this.#stored.set(path, stored === before ? after : change(stored));
    this.#editing.delete(path);
  }

  /** The same for one more statement, at a cost that does not grow with those that are there. */
  expectAlso(path: string, statement: Statement): void {
    const lists = (): Set<readonly Statement[]> =>
      new Set([statementsOf(this.graph, path), statementsOf(this.#stored, path)]);
    if (![...lists()].every((list) => this.#own.has(list))) this.expect(path, (all) => [...all]);
    for (const list of lists()) {
      this.#own.add(list);
      (list as Statement[]).push(statement);
    }
    this.#editing.delete(path);
  }

  /** Makes a container, which is sent together with all that is added to it before the next flush. */
  create(path: string): void {
    this.#created.push(path);
  }

  put(path: string, mimeType: string, content: Content, copyOf?: string): void {
    const bytes = isBytes(content) ? content : NO_BYTES;
    if (!this.graph.has(path)) this.expectAlso(parentOf(path), { predicate: CONTAINS, object: { path } });
    this.#requests.push({ kind: 'put', path, mimeType, bytes, copyOf });
    this.expect(path, (all) => [
      ...all.filter(({ predicate }) => ![HAS_DIGEST, HAS_SIZE, HAS_MIME_TYPE].includes(predicate)),
      { predicate: HAS_DIGEST, object: { uri: digestUrn(bytes) } },
      { predicate: HAS_SIZE, object: { text: String(bytes.size) } },
      { predicate: HAS_MIME_TYPE, object: { text: mimeType } },
    ]);
  }

  /** Puts a binary that is no part of the graph. */
  putAside(path: string, mimeType: string, bytes: Bytes, copyOf?: string): void {
    this.#requests.push({ kind: 'put', path, mimeType, bytes, copyOf });
  }

  delete(path: string): void {
    this.deleteAll([path]);
  }

  /** Deletes resources. Fedora 4 takes along what is nested in them, and every link to them. */
  deleteAll(paths: readonly string[]): void {
    if (paths.length === 0) return;
    const going = new Set(paths);
    const isGone = (other: string): boolean => isWithinAny(other.replace(/#.*/s, ''), going);
    const removals = [...going]
      .filter((path) => !isGone(parentOf(path)))
      .map((path): LdpRequest => ({ kind: 'remove', path }));
    this.#requests = [...this.#requests.filter((request) => !isGone(request.path)), ...removals];
    const leadsThere = ({ object }: Statement): boolean => isLink(object) && isGone(object.path);
    for (const [subject, statements] of this.graph) {
      if (isGone(subject)) for (const each of [this.#graph, this.#stored, this.#editing]) each.delete(subject);
      else if (statements.some(leadsThere) || statementsOf(this.#stored, subject).some(leadsThere))
        this.expect(subject, (all) => all.filter((statement) => !leadsThere(statement)));
    }
  }

  /** Goes on as if the resource were deleted, which the caller does after the commit. */
  deleteLater(path: string): void {
    this.delete(path);
    this.#requests.pop();
  }

  /** The steps since the last flush. Patches come last, when all that they link to is there. */
  flush(): LdpRequest[] {
    const isOwn = ({ predicate }: Statement): boolean => predicate !== CONTAINS;
    const creations = this.#created.splice(0).map((path): LdpRequest => {
      this.#stored.set(path, statementsOf(this.graph, path));
      return { kind: 'create', path, statements: statementsOf(this.graph, path).filter(isOwn) };
    });
    const requests = [...creations, ...this.#requests];
    const { graph } = this;
    for (const path of this.#unsent.size > 1 ? graph.keys() : this.#unsent) {
      const [statements, stored] = [graph.get(path), statementsOf(this.#stored, path)];
      if (!statements || stored === statements) continue;
      const [remove, add] = [without(stored, statements), without(statements, stored)];
      if (remove.length + add.length > 0)
        requests.push({ kind: 'patch', path, remove, add, isBinary: isBinary(statements) });
      this.#stored.set(path, statements);
    }
    this.#requests = [];
    this.#unsent.clear();
    return requests;
  }
}
