// Says what a Fedora 3 client will not get to see, and why.
import { relationshipProblem } from '../../fedora3/rels.ts';
import { isBytes, LOST_URL } from '../../model/content.ts';
import { isUri } from '../../model/triple.ts';
import { HAS_MODEL, NS, RDF_TYPE } from '../../model/vocabulary.ts';
import { isBlank, isLink, type Statement, textsOf } from '../graph.ts';
import type { Layout } from '../layouts/layout.ts';
import { pidCandidates } from '../mapping/identity.ts';
import { isWithin } from '../paths.ts';
import { isReserved } from '../storable.ts';
import type { Stated, View } from './view.ts';

function whyNoTriple(objectPath: string, { path, statement: { predicate, object } }: Stated): string {
  if (isBlank(object) || (isLink(object) && (object.path.includes('#') || isWithin(object.path, '/.well-known'))))
    return 'its value is a nested node, which Fedora 3 cannot hold';
  if (isLink(object)) return 'it links to a resource that has no PID, such as a placeholder';
  return (
    relationshipProblem(path === objectPath ? 'RELS-EXT' : 'RELS-INT', predicate, object) ?? 'Fedora 3 cannot hold it'
  );
}

export function lossesOf(path: string, view: View): string[] {
  const statements = view.stated
    .filter(({ triple }) => !triple)
    .map((stated) => `<${stated.statement.predicate}> is left out: ${whyNoTriple(path, stated)}`);
  const urls = view.binaries
    .filter(({ content }) => !isBytes(content) && content.url === LOST_URL)
    .map(() => 'A datastream has no content: the migration made it a container and lost its URL');
  return [...new Set([...statements, ...urls])];
}

/** Undefined for a container that says nothing of itself, or that a layout knows for a helper. */
export function whyNoObject(
  path: string,
  statements: readonly Statement[],
  layouts: readonly Layout[],
): string | undefined {
  const said = statements.map(({ predicate, object }) =>
    predicate === RDF_TYPE && isUri(object) ? object.uri : predicate,
  );
  const names = [...said, ...textsOf(statements, HAS_MODEL)];
  if (
    said.every(isReserved) ||
    said.includes(`${NS.acl}mode`) ||
    layouts.some(({ notObjects }) => notObjects.some((name) => names.includes(name)))
  )
    return undefined;
  if (layouts.some((layout) => pidCandidates(layout, path, statements).length > 1))
    return 'A container is no object: several of its identifiers look like a PID. Set pid.namespaces';
  return 'A container is no object: no layout finds a PID for it';
}
