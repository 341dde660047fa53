// Deleting a container also deletes what is nested in it and every link to it, so some are only emptied.

import { isUri } from '../model/triple.ts';
import { RDF_TYPE } from '../model/vocabulary.ts';
import { Draft, type Step } from './draft.ts';
import { childrenOf, type Graph, HAS_PARENT, isBinary, isLink, statementsOf } from './graph.ts';
import { pidStatement, statusStatement } from './identity.ts';
import { isSnapshot, isWithin } from './paths.ts';
import { isReserved } from './storable.ts';

export interface Purge {
  readonly path: string;
  readonly pid: string;
  /** The container, its children, and the resources that link to it. */
  readonly graph: Graph;
  /** The children that hold its datastreams, by their paths. */
  readonly datastreams: readonly string[];
}

function isLinkedTo({ graph, path }: Purge): boolean {
  return [...graph].some(
    ([subject, statements]) =>
      !isWithin(subject.replace(/#.*/, ''), path) &&
      !isSnapshot(subject) &&
      statements.some(({ predicate, object }) => predicate !== HAS_PARENT && isLink(object) && object.path === path),
  );
}

export function planPurge(purge: Purge): Step[] {
  const { path, pid, graph, datastreams } = purge;
  const children = childrenOf(graph, path);
  const own = children.filter((child) => isBinary(statementsOf(graph, child)) || datastreams.includes(child));
  if (own.length === children.length && !isLinkedTo(purge)) return [{ kind: 'remove', path }];
  const draft = new Draft(graph);
  for (const child of own) draft.delete(child);
  for (const statement of statementsOf(draft.graph, path)) {
    const { predicate, object } = statement;
    if (!isReserved(predicate === RDF_TYPE && isUri(object) ? object.uri : predicate)) draft.remove(path, statement);
  }
  draft.add(path, pidStatement(pid));
  draft.add(path, statusStatement('purged'));
  return draft.flush();
}
