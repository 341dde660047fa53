// The other resources that an object's record rests on, so that a change to one of them leads to the object.

import { objectUri, pidOfUri } from '../../model/identifiers.ts';
import { type Graph, HAS_PARENT, isLink, linksOf, statementsOf } from '../graph.ts';
import { eventPathsIn } from '../mapping/premis.ts';
import type { Mapping } from '../mapping/relationships.ts';
import { below, isWithin } from '../paths.ts';
import type { View } from './view.ts';

export interface Dependencies {
  /** Containers whose PID or model it shows: those that it links to, and the one that it is nested in. */
  readonly link: readonly string[];
  /** Binaries and events that lie elsewhere. */
  readonly part: readonly string[];
}

export function dependenciesOf(
  graph: Graph,
  path: string,
  { layout, links }: Mapping,
  view: View,
): Dependencies | undefined {
  const targets = view.stated.flatMap(({ statement: { object } }) => (isLink(object) ? object.path : []));
  const binaries = [...links].filter(([, uri]) => uri !== objectUri(pidOfUri(uri) ?? '')).map(([target]) => target);
  const parents = Object.keys(layout.nesting).length > 0 ? linksOf(statementsOf(graph, path), HAS_PARENT) : [];
  const resources = [path, ...view.binaries.map(({ name }) => below(path, name))];
  const parts = [...resources, ...resources.flatMap(eventPathsIn(graph)), ...binaries];
  const link = [...new Set([...targets, ...parents])].sort();
  const part = [...new Set(parts)]
    .filter((other) => !isWithin(other.replace(/#.*/s, ''), path) && !isWithin(other, '/.well-known'))
    .sort();
  return link.length + part.length > 0 ? { link, part } : undefined;
}
