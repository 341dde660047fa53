// Clients send a few queries over and over, each time about other objects. Parsing is most of what a small query
// costs, so each such shape is parsed once, with numbered stand-ins for the objects, and one for the page.
import { LRUCache } from 'lru-cache';
import type { Query } from 'sparqljs';
import type { Dialect } from '../algebra.ts';
import { parseSyntax } from './sparql-syntax.ts';

export interface Shaped {
  readonly syntax: Query;
  /** The URI that each stand-in in it stands for. */
  readonly uris: ReadonlyMap<string, string>;
}

/** Fedora's own predicates and models are part of the shape. */
const OBJECT_URI = /<(info:fedora\/(?!fedora-system:)[\w.~%-]+:[\w.~%/-]+)>/g;
const STAND_IN = 'info:fedora/stand-in:';
const WHOLE_STAND_IN = new RegExp(`\\{"termType":"NamedNode","value":"(${STAND_IN}\\d+)"\\}`, 'g');
const FINAL_OFFSET = /(?<=\sOFFSET )\d{1,9}(?=(\s+LIMIT \d+)?\s*$)/i;
const ANY_OFFSET = 7_777_777_777;
const LONGEST = 10_000;

/** False for a shape that cannot be used. */
const shapes = new LRUCache<string, Query | false>({ maxSize: 100_000, sizeCalculation: (_, key) => key.length });

/** What looked like a URI or an offset may have been part of a literal, a prefix or a comment. */
function parseShape(shape: string, dialect: Dialect, standIns: number): Query | false {
  try {
    const syntax = parseSyntax(shape, dialect);
    const found = new Set<string>();
    const rest = JSON.stringify(syntax).replace(WHOLE_STAND_IN, (_, uri: string) => String(found.add(uri).size));
    if (shape.includes(String(ANY_OFFSET)) && !('offset' in syntax && syntax.offset === ANY_OFFSET)) return false;
    return found.size === standIns && !rest.includes(STAND_IN) && syntax;
  } catch {
    // The error must quote the query as it was sent.
    return false;
  }
}

export function parseShaped(text: string, dialect: Dialect): Shaped {
  const asItStands = (): Shaped => ({ syntax: parseSyntax(text, dialect), uris: new Map() });
  if (text.length > LONGEST || text.includes('stand-in') || text.includes(String(ANY_OFFSET))) return asItStands();
  const uris = new Map<string, string>();
  const offset = FINAL_OFFSET.exec(text)?.[0];
  const shape = text.replace(FINAL_OFFSET, String(ANY_OFFSET)).replace(OBJECT_URI, (_, uri: string) => {
    const standIn = STAND_IN + uris.size;
    uris.set(standIn, uri);
    return `<${standIn}>`;
  });
  const key = `${dialect} ${shape}`;
  let syntax = shapes.get(key);
  if (syntax === undefined) {
    syntax = parseShape(shape, dialect, uris.size);
    shapes.set(key, syntax);
  }
  if (!syntax) return asItStands();
  return { syntax: offset === undefined ? syntax : ({ ...syntax, offset: Number(offset) } as Query), uris };
}
