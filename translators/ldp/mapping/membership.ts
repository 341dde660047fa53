// Links that direct and indirect containers give to an object, which can only be changed through those containers.

import { sha1 } from '../../model/content.ts';
import { derived } from '../../model/derived.ts';
import { NS, RDF_TYPE } from '../../model/vocabulary.ts';
import {
  childrenOf,
  type Graph,
  hasType,
  isBinary,
  isLink,
  linksOf,
  type Statement,
  statementsOf,
  textsOf,
} from '../graph.ts';
import type { GraphEditor } from '../writing/graph-editor.ts';

export const MEMBERSHIP_RESOURCE = `${NS.ldp}membershipResource`;
const PROXY = `${NS.ore}Proxy`;

export interface MembershipContainer {
  readonly path: string;
  readonly relation?: string;
  /** In an indirect container, the predicate by which each child names the member. */
  readonly inserted?: string;
}

/** The membership containers of each resource that has any. */
function containersByObject(graph: Graph): Map<string, MembershipContainer[]> {
  const containers = new Map<string, MembershipContainer[]>();
  for (const [path, statements] of graph) {
    for (const object of linksOf(statements, MEMBERSHIP_RESOURCE).filter((each) => each !== path)) {
      const container = {
        path,
        relation: textsOf(statements, `${NS.ldp}hasMemberRelation`)[0],
        inserted: textsOf(statements, `${NS.ldp}insertedContentRelation`).find(
          (uri) => uri !== `${NS.ldp}MemberSubject`,
        ),
      };
      if (!containers.get(object)?.push(container)) containers.set(object, [container]);
    }
  }
  for (const list of containers.values()) list.sort((a, b) => (a.path < b.path ? -1 : 1));
  return containers;
}

export const membershipContainers = (graph: Graph, object: string): MembershipContainer[] =>
  containersByObject(graph).get(object) ?? [];

const containersFor = (graph: Graph, object: string, predicate: string): MembershipContainer[] =>
  membershipContainers(graph, object).filter(({ relation }) => relation === predicate);

export const directContainer = (graph: Graph, object: string, predicate: string): string | undefined =>
  containersFor(graph, object, predicate).find(({ inserted }) => !inserted)?.path;

/** The children of the object, and those of its direct containers. */
export function heldBy(graph: Graph, object: string): Set<string> {
  const direct = membershipContainers(graph, object).filter(({ inserted }) => !inserted);
  return new Set([object, ...direct.map(({ path }) => path)].flatMap((holder) => childrenOf(graph, holder)));
}

/** Whether a container holds only binaries and proxies, so that deleting it deletes no object. */
export function isHelper(graph: Graph, container: string): boolean {
  const children = childrenOf(graph, container).map((child) => statementsOf(graph, child));
  return children.every((statements) => isBinary(statements) || hasType(statements, PROXY));
}

/** A statement, and the resource that it is about. */
export interface Said {
  readonly path: string;
  readonly statement: Statement;
}

/** States each through a proxy, if its subject has an indirect container for it. `occasion` makes the proxy's name new. */
export function addStatements(editor: GraphEditor, all: readonly Said[], occasion: number): void {
  const containers = all.some(({ statement }) => isLink(statement.object))
    ? containersByObject(editor.graph)
    : undefined;
  const plain: Said[] = [];
  for (const { path, statement } of all) {
    const { predicate, object: target } = statement;
    const container = containers?.get(path)?.find(({ relation, inserted }) => inserted && relation === predicate);
    if (!container?.inserted || !isLink(target)) {
      plain.push({ path, statement });
      continue;
    }
    const proxy = `${container.path}/proxy-${sha1(`${occasion} ${target.path}`).slice(0, 12)}`;
    editor.create(proxy);
    editor.add(proxy, { predicate: RDF_TYPE, object: { uri: PROXY } });
    editor.add(proxy, { predicate: container.inserted, object: target });
    editor.add(proxy, { predicate: `${NS.ore}proxyIn`, object: { path } });
    editor.expectAlso(path, statement);
  }
  for (const { path, statement } of plain) editor.add(path, statement);
}

/** The children of a container, by the member that each gives. */
function childrenByMember(graph: Graph, { path, inserted }: MembershipContainer): Map<string, string[]> {
  const children = new Map<string, string[]>();
  for (const child of childrenOf(graph, path))
    for (const member of inserted ? linksOf(statementsOf(graph, child), inserted) : [child])
      if (!children.get(member)?.push(child)) children.set(member, [child]);
  return children;
}

/** Deletes the proxies that state them too. A link that a direct container gives stays, since its target lies there. */
export function removeStatements(editor: GraphEditor, all: readonly Said[]): void {
  const { graph } = editor;
  const containers = all.some(({ statement }) => isLink(statement.object)) ? containersByObject(graph) : undefined;
  const membersOf = derived((container: MembershipContainer) => childrenByMember(graph, container));
  const proxies: string[] = [];
  const going = all.filter(({ path, statement: { predicate, object: target } }) => {
    let stays = false;
    for (const container of containers?.get(path) ?? []) {
      if (container.relation !== predicate || !isLink(target)) continue;
      for (const child of membersOf(container).get(target.path) ?? []) {
        if (container.inserted && hasType(statementsOf(graph, child), PROXY)) proxies.push(child);
        else stays = true;
      }
    }
    return !stays;
  });
  editor.deleteAll(proxies);
  for (const { path, statement } of going) editor.remove(path, statement);
}
