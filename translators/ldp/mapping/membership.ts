// Links that direct and indirect containers give to an object, which can only be changed through those containers.
import { sha1 } from '../../model/content.ts';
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

export function membershipContainers(graph: Graph, object: string): MembershipContainer[] {
  return [...graph]
    .filter(([path, statements]) => path !== object && linksOf(statements, MEMBERSHIP_RESOURCE).includes(object))
    .map(([path, statements]) => ({
      path,
      relation: textsOf(statements, `${NS.ldp}hasMemberRelation`)[0],
      inserted: textsOf(statements, `${NS.ldp}insertedContentRelation`).find((uri) => uri !== `${NS.ldp}MemberSubject`),
    }))
    .sort((a, b) => (a.path < b.path ? -1 : 1));
}

const containersFor = (graph: Graph, object: string, predicate: string): MembershipContainer[] =>
  membershipContainers(graph, object).filter(({ relation }) => relation === predicate);

export const directContainer = (graph: Graph, object: string, predicate: string): string | undefined =>
  containersFor(graph, object, predicate).find(({ inserted }) => !inserted)?.path;

/** Whether the resource is a child of the object, or of one of its direct containers. */
export function isHeldBy(graph: Graph, object: string, resource: string): boolean {
  const direct = membershipContainers(graph, object).filter(({ inserted }) => !inserted);
  return [object, ...direct.map(({ path }) => path)].some((holder) => childrenOf(graph, holder).includes(resource));
}

/** Whether a container holds only binaries and proxies, so that deleting it deletes no object. */
export function isHelper(graph: Graph, container: string): boolean {
  const children = childrenOf(graph, container).map((child) => statementsOf(graph, child));
  return children.every((statements) => isBinary(statements) || hasType(statements, PROXY));
}

/** States it through a proxy, if the object has an indirect container for it. `occasion` makes the proxy's name new. */
export function addStatement(editor: GraphEditor, object: string, statement: Statement, occasion: number): void {
  const { predicate, object: target } = statement;
  const container = isLink(target)
    ? containersFor(editor.graph, object, predicate).find(({ inserted }) => inserted)
    : undefined;
  if (!container?.inserted || !isLink(target)) {
    editor.add(object, statement);
    return;
  }
  const proxy = `${container.path}/proxy-${sha1(`${occasion} ${target.path}`).slice(0, 12)}`;
  editor.create(proxy);
  editor.add(proxy, { predicate: RDF_TYPE, object: { uri: PROXY } });
  editor.add(proxy, { predicate: container.inserted, object: target });
  editor.add(proxy, { predicate: `${NS.ore}proxyIn`, object: { path: object } });
  editor.expect(object, (all) => [...all, statement]);
}

/** Deletes the proxies that state it too. A link that a direct container gives stays, since its target lies there. */
export function removeStatement(editor: GraphEditor, object: string, statement: Statement): void {
  const { predicate, object: target } = statement;
  let stays = false;
  for (const { path, inserted } of isLink(target) ? containersFor(editor.graph, object, predicate) : []) {
    for (const child of childrenOf(editor.graph, path)) {
      const statements = statementsOf(editor.graph, child);
      if (!isLink(target) || !(inserted ? linksOf(statements, inserted) : [child]).includes(target.path)) continue;
      if (inserted && hasType(statements, PROXY)) editor.delete(child);
      else stays = true;
    }
  }
  if (!stays) editor.remove(object, statement);
}
