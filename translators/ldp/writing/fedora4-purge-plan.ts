// Deleting a container also deletes what is nested in it and every link to it, so some are only emptied.

import { datastreamUri } from '../../model/identifiers.ts';
import type { DigitalObject } from '../../model/object.ts';
import { isUri } from '../../model/triple.ts';
import { RDF_TYPE } from '../../model/vocabulary.ts';
import { childrenOf, type Graph, HAS_PARENT, isBinary, isLink, statementsOf } from '../graph.ts';
import type { Layout } from '../layouts/layout.ts';
import { pidStatement, statusStatement } from '../mapping/identity.ts';
import { isHelper, membershipContainers } from '../mapping/membership.ts';
import { keepNesting } from '../mapping/nesting.ts';
import { below, isSnapshot, isWithin } from '../paths.ts';
import { isReserved } from '../storable.ts';
import { GraphEditor, type LdpRequest } from './graph-editor.ts';
import { unlinkBinaries } from './removal.ts';

export interface Purge {
  readonly path: string;
  readonly object: DigitalObject;
  readonly layout: Layout;
  /** The container, its children, what its membership containers hold, and the resources that link to any of them. */
  readonly graph: Graph;
  /** False if Fedora 4 could not list the links to the container, which must then be taken to have some. */
  readonly linksKnown: boolean;
  /** Set to have it only emptied, even if nothing needs it. */
  readonly keepsContainer?: boolean;
}

function isLinkedTo({ graph, path }: Purge): boolean {
  return [...graph].some(
    ([subject, statements]) =>
      !isWithin(subject.replace(/#.*/, ''), path) &&
      !isSnapshot(subject) &&
      statements.some(({ predicate, object }) => predicate !== HAS_PARENT && isLink(object) && object.path === path),
  );
}

export function planPurge(purge: Purge): LdpRequest[] {
  const { path, object, layout, graph } = purge;
  const editor = new GraphEditor(graph);
  const uris = object.datastreams.flatMap(({ id, binary }) =>
    binary === undefined ? [] : [[below(path, binary), datastreamUri(object.pid, id)] as const],
  );
  editor.deleteAll(unlinkBinaries(editor, path, new Map(uris), layout));
  const helpers = layout.membership ? membershipContainers(graph, path).map((container) => container.path) : [];
  editor.deleteAll(
    childrenOf(editor.graph, path).filter(
      (child) => isBinary(statementsOf(graph, child)) || (helpers.includes(child) && isHelper(graph, child)),
    ),
  );
  if (childrenOf(editor.graph, path).length === 0 && purge.linksKnown && !purge.keepsContainer && !isLinkedTo(purge)) {
    editor.delete(path);
    return editor.flush();
  }
  for (const statement of statementsOf(editor.graph, path)) {
    const { predicate, object } = statement;
    if (!isReserved(predicate === RDF_TYPE && isUri(object) ? object.uri : predicate)) editor.remove(path, statement);
  }
  editor.remove(path, statusStatement('purging'));
  editor.add(path, pidStatement(object.pid));
  editor.add(path, statusStatement('purged'));
  keepNesting(editor, graph, path, layout);
  return editor.flush();
}
