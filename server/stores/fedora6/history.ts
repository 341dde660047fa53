// Fetches the earlier states of a migrated object's binaries, and those of the ones that migration-utils has deleted.

import type { Graph } from '../../../translators/ldp/graph.ts';
import { childrenOf, dateOf, lastChange, statementsOf } from '../../../translators/ldp/graph.ts';
import { livePath, nameOf, snapshotPath } from '../../../translators/ldp/paths.ts';
import type { BinaryHistory, BinaryState } from '../../../translators/ldp/reading/migration-utils-6.ts';
import type { Instant } from '../../../translators/model/dates.ts';
import { formatDate } from '../../../translators/model/dates.ts';
import type { State } from '../../../translators/model/object.ts';
import { NS } from '../../../translators/model/vocabulary.ts';
import { PREFER } from '../ldp/client.ts';
import type { Fedora6Client } from './client.ts';
/** migration-utils deletes what Fedora 3 had in these states. Any other tombstone was meant as one. */
export const wasOnlyHidden = (state: State | undefined): boolean => state === 'D' || state === 'I';

/** As Fedora 6 names a memento. */
const mementoName = (date: Instant): string => formatDate(date).replace(/\D/g, '').slice(0, 14);

export async function mementoStates(client: Fedora6Client, binary: string): Promise<BinaryState[]> {
  const states: BinaryState[] = [];
  for (const memento of await client.mementos(binary)) {
    const graph = await client.describeBinary(snapshotPath(binary, memento));
    if (graph)
      states.push({ statements: statementsOf(graph, binary), snapshot: snapshotPath(nameOf(binary), memento) });
  }
  return states;
}

/** A version is read from a memento where there is one, and from the OCFL root only where that hides it. */
async function statesOf(client: Fedora6Client, binary: string): Promise<BinaryState[]> {
  const [shown, all] = [await mementoStates(client, binary), await client.ocfl?.statesOf(binary)];
  const dateOfState = ({ statements }: BinaryState): Instant => lastChange(statements).date;
  const dates = new Set(shown.map(dateOfState));
  const hidden = all?.filter((state) => !dates.has(dateOfState(state))) ?? [];
  return [...hidden, ...shown].sort((a, b) => dateOfState(a) - dateOfState(b));
}

export async function liveHistory(client: Fedora6Client, graph: Graph, binary: string): Promise<BinaryHistory> {
  const statements = statementsOf(graph, binary);
  const isUnchanged = dateOf(statements, `${NS.fedora}created`) === lastChange(statements).date;
  return { name: nameOf(binary), states: [...(isUnchanged ? [] : await statesOf(client, binary)), { statements }] };
}

/** Undefined if nothing was ever there, or if no version of it is left. */
export async function deletedHistory(client: Fedora6Client, binary: string): Promise<BinaryHistory | undefined> {
  const states = await statesOf(client, binary);
  return states.length > 0 ? { name: nameOf(binary), states } : undefined;
}

/** The container as it last was before a deletion, without its children's descriptions, which Fedora 6 fails to give. */
export async function lastMemento(client: Fedora6Client, path: string): Promise<Graph | undefined> {
  for (const memento of (await client.mementos(path)).reverse()) {
    const graph = await client.describe(snapshotPath(path, memento), PREFER.whole);
    if (graph) return graph;
  }
  return undefined;
}

/** The names under which a live container may have had children. A deletion comes after Fedora 3's last change. */
export async function formerChildren(client: Fedora6Client, path: string, lastModified: Instant): Promise<string[]> {
  const names = (await client.ocfl?.childrenOf(path)) ?? [];
  const mementos = await client.mementos(path);
  const migrated = mementos.findLast((memento) => memento <= mementoName(lastModified));
  if (migrated === undefined || (migrated === mementos.at(-1) && (await client.kindAt(path)) === 'group')) return names;
  const graph = await client.describe(snapshotPath(path, migrated), PREFER.whole);
  return [...names, ...childrenOf(graph ?? new Map(), path).map((child) => nameOf(livePath(child)))];
}
