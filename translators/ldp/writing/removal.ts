// Takes a datastream's binary out of Fedora 4, which would otherwise delete other objects' links to it too.

import { isLink } from '../graph.ts';
import type { Layout } from '../layouts/layout.ts';
import { isHeldBy, removeStatement } from '../mapping/membership.ts';
import { isSnapshot, isWithin } from '../paths.ts';
import { isReserved } from '../storable.ts';
import type { GraphEditor } from './graph-editor.ts';

/**
 * The edited graph must hold the links to the binary. They are turned into its `uri`, which Fedora 4 lets dangle.
 * Says whether the binary is the object's to delete.
 */
export function unlinkBinary(
  editor: GraphEditor,
  object: string,
  binary: string,
  uri: string,
  layout: Layout,
): boolean {
  if (layout.files) removeStatement(editor, object, { predicate: layout.files.link, object: { path: binary } });
  // One that lies elsewhere may be another object's as well.
  if (!isHeldBy(editor.graph, object, binary)) return false;
  for (const [subject, statements] of editor.graph) {
    if (subject === object || isSnapshot(subject) || subject.includes('#') || isWithin(subject, '/.well-known'))
      continue;
    for (const { predicate, object: target } of statements) {
      if (isLink(target) && target.path === binary && !isReserved(predicate))
        editor.add(subject, { predicate, object: { uri } });
    }
  }
  return true;
}
