// Reads Fedora 6's triples into the same kind of graph as Fedora 4's.

import { looksLikePid } from '../model/identifiers.ts';
import { NS } from '../model/vocabulary.ts';
import type { Graph, Statement } from './graph.ts';
import { bytesOf, CONTAINS, HAS_MIME_TYPE, HAS_SIZE, hasType, isLink, LOCATION, textsOf } from './graph.ts';
import { parseNTriples } from './rdf.ts';
import { isReserved } from './storable.ts';

/** Fedora 6 leaves a percent sign in a name as it is, so a name that is a PID is not decoded. */
function decodedName(name: string): string {
  if (!name.includes('%') || looksLikePid(name)) return name;
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

function pathInFedora6(uri: string, base: string): string | undefined {
  if (!uri.startsWith(`${base}/`) && uri !== base) return undefined;
  const path = uri.slice(base.length).replace(/\/$/, '');
  return path.includes('%') ? path.split('/').map(decodedName).join('/') : path;
}

/** `info:fedora/` is Fedora 6's own name for its root, so it gives such a URI back as a link. */
function withFedora3Uri(statement: Statement): Statement {
  const { predicate, object } = statement;
  if (!isLink(object) || isReserved(predicate) || !looksLikePid(object.path.split(/[/#]/)[1] ?? '')) return statement;
  return { predicate, object: { uri: `info:fedora${object.path}` } };
}

const isOwnDescription = ({ predicate, object }: Statement): boolean =>
  predicate === CONTAINS && isLink(object) && object.path.endsWith('/fcr:metadata');

/** The media type of a binary that holds the URL of an E or R datastream. */
export const URI_LIST = 'text/uri-list';

export function parseFedora6(text: string, base: string): Graph {
  const graph = new Map<string, readonly Statement[]>();
  for (const [path, statements] of parseNTriples(text, base, pathInFedora6)) {
    // A native client that replaces such a binary's bytes leaves its description standing.
    const isStale = ({ predicate }: Statement): boolean =>
      predicate === LOCATION && !textsOf(statements, HAS_MIME_TYPE).includes(URI_LIST);
    graph.set(path, statements.filter((each) => !isOwnDescription(each) && !isStale(each)).map(withFedora3Uri));
  }
  return graph;
}

/** Fedora 6 says this after a resource's own properties, so without it the description may have ended early. */
export const isWhollyDescribed = (statements: readonly Statement[]): boolean =>
  hasType(statements, `${NS.fedora}Resource`);

/** Fedora 6 describes external content as it does any binary, and tells its URL only in a header. */
export const mayBeExternal = (statements: readonly Statement[]): boolean =>
  hasType(statements, `${NS.ldp}NonRDFSource`) &&
  !(Number(textsOf(statements, HAS_SIZE)[0]) > 0 && bytesOf(statements));

/** Stands in the graph for the header that says whether Fedora 6 redirects to the URL or fetches it. */
const HANDLING = `${NS.proxy}handling`;

export const externalStatements = (url: string, isRedirect: boolean): Statement[] => [
  { predicate: LOCATION, object: { text: url } },
  { predicate: HANDLING, object: { text: isRedirect ? 'redirect' : 'proxy' } },
];

/** Undefined for a binary that is not external content of Fedora 6's own kind. */
export function externalGroupOf(statements: readonly Statement[]): 'E' | 'R' | undefined {
  const [handling] = textsOf(statements, HANDLING);
  return handling === undefined ? undefined : handling === 'redirect' ? 'R' : 'E';
}
