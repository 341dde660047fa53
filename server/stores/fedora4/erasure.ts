// Deleting a resource leaves its snapshots in Fedora 4 for good, out of reach. So they must go first.

import { nameOf, snapshotPath } from '../../../translators/ldp/paths.ts';
import type { LdpRequest } from '../../../translators/ldp/writing/graph-editor.ts';
import { fromText } from '../../../translators/model/content.ts';
import { StoreError } from '../errors.ts';
import type { OnTransaction } from '../ldp/transactions.ts';
import type { Fedora4Client } from './client.ts';
import { listSnapshots } from './snapshots.ts';
import type { Fedora4Transactions } from './transactions.ts';

/** Fedora 4 will not delete the snapshot that was made last, so one is made that holds nothing. */
const EMPTY = 'erased';

/** Leaves no content in the snapshots of a container, which the caller has emptied. It is safe to repeat. */
export async function eraseSnapshots(
  client: Fedora4Client,
  transactions: Fedora4Transactions,
  path: string,
): Promise<void> {
  const snapshots = (await listSnapshots(client, path)).filter((snapshot) => nameOf(snapshot) !== EMPTY);
  if (snapshots.length === 0) return;
  await transactions.run([{ kind: 'snapshot', path, label: EMPTY }]);
  for (const snapshot of snapshots) {
    if (await transactions.deleteSnapshot(snapshot)) continue;
    // It was made after an earlier erasure, and so is the last.
    await transactions.deleteSnapshot(snapshotPath(path, EMPTY));
    await transactions.run([{ kind: 'snapshot', path, label: EMPTY }]);
    if (!(await transactions.deleteSnapshot(snapshot))) throw new StoreError(`Fedora 4 will not delete ${snapshot}`);
  }
}

/** Those of the binaries that have snapshots. */
export async function versionedAmong(client: Fedora4Client, binaries: readonly string[]): Promise<string[]> {
  const versioned: string[] = [];
  for (const binary of binaries) if ((await listSnapshots(client, binary)).length > 0) versioned.push(binary);
  return versioned;
}

/** Empties binaries and their snapshots. No reader may still take them for datastreams. */
export async function eraseBinaries(
  client: Fedora4Client,
  transactions: Fedora4Transactions,
  binaries: readonly string[],
  opened: OnTransaction,
): Promise<void> {
  if (binaries.length === 0) return;
  const emptying = binaries.map(
    (path): LdpRequest => ({ kind: 'put', path, mimeType: 'application/octet-stream', bytes: fromText('') }),
  );
  await transactions.transact(emptying, opened);
  for (const binary of binaries) await eraseSnapshots(client, transactions, binary);
}
