// In some layouts, an object's lying inside another stands for a relationship to it.
import { objectUri } from '../../model/identifiers.ts';
import { isUri, type Triple } from '../../model/triple.ts';
import { NS } from '../../model/vocabulary.ts';
import { childrenOf, type Graph, isBinary, type Statement, statementsOf, textsOf } from '../graph.ts';
import type { Layout } from '../layouts/layout.ts';
import type { GraphEditor } from '../writing/graph-editor.ts';
import { modelOf } from './models.ts';

/** On a container whose model has changed or gone, so that what is nested in it keeps its relationship. */
const PROXY_NESTING = `${NS.proxy}nesting`;

export interface Nesting {
  readonly predicate: string;
  readonly parent: string;
}

/** What it means to be nested in the container with these statements. */
export function nestingPredicate(layout: Layout, statements: readonly Statement[]): string | undefined {
  const models = statements.map((statement) => modelOf(layout, statement));
  const model = Object.keys(layout.nesting).find((candidate) => models.includes(candidate));
  return textsOf(statements, PROXY_NESTING)[0] ?? layout.nesting[model ?? '*'];
}

/** None if the object states its membership of that parent itself. */
export function nestingTriples(
  layout: Layout,
  pid: string,
  nesting: Nesting | undefined,
  stated: readonly Triple[],
): Triple[] {
  if (!nesting) return [];
  const [subject, uri] = [objectUri(pid), objectUri(nesting.parent)];
  const isMembership = ({ predicate, object }: Triple): boolean =>
    Object.values(layout.nesting).includes(predicate) && isUri(object) && object.uri === uri;
  if (stated.some((triple) => triple.subject === subject && isMembership(triple))) return [];
  return [{ subject, predicate: nesting.predicate, object: { uri } }];
}

/** In Fedora 3 a change to one object never changes the relationships of another. */
export function keepNesting(editor: GraphEditor, before: Graph, path: string, layout: Layout): void {
  const uri = nestingPredicate(layout, statementsOf(before, path));
  const holdsContainers = childrenOf(before, path).some((child) => !isBinary(statementsOf(before, child)));
  if (uri && holdsContainers && uri !== nestingPredicate(layout, statementsOf(editor.graph, path)))
    editor.add(path, { predicate: PROXY_NESTING, object: { uri } });
}
