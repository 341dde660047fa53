// Takes a datastream's binary out of Fedora 4, which would otherwise delete other objects' links to it too.

import { isLink } from '../graph.ts';
import type { Layout } from '../layouts/layout.ts';
import { heldBy, removeStatements } from '../mapping/membership.ts';
import { isSnapshot, isWithin } from '../paths.ts';
import { isReserved } from '../storable.ts';
import type { GraphEditor } from './graph-editor.ts';

/**
 * The edited graph must hold the links to the binaries. Each is turned into the URI that `uris` has for its binary,
 * which Fedora 4 lets dangle. Gives the binaries that are the object's to delete.
 */
export function unlinkBinaries(
  editor: GraphEditor,
  object: string,
  uris: ReadonlyMap<string, string>,
  { files }: Layout,
): string[] {
  const binaries = [...uris.keys()];
  if (files)
    removeStatements(
      editor,
      binaries.map((path) => ({ path: object, statement: { predicate: files.link, object: { path } } })),
    );
  // One that lies elsewhere may be another object's as well.
  const held = heldBy(editor.graph, object);
  for (const [subject, statements] of editor.graph) {
    if (subject === object || isSnapshot(subject) || subject.includes('#') || isWithin(subject, '/.well-known'))
      continue;
    for (const { predicate, object: target } of statements) {
      const uri = isLink(target) && held.has(target.path) && uris.get(target.path);
      if (uri && !isReserved(predicate)) editor.add(subject, { predicate, object: { uri } });
    }
  }
  return binaries.filter((binary) => held.has(binary));
}
