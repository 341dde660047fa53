// Tells from a container's own triples whether it is an object, and which.
import { isPid } from '../model/identifiers.ts';
import { NS } from '../model/vocabulary.ts';
import { hasType, isBinary, type Statement, textsOf } from './graph.ts';
import type { Layout } from './layouts/layout.ts';

/** On every container that the proxy has written, so that it is found again whatever else changes. */
export const PROXY_PID = `${NS.proxy}pid`;
/** On a container that is not an object yet, or no longer. */
export const PROXY_STATUS = `${NS.proxy}status`;

export type Status = 'pending' | 'purged';

export interface Identity {
  readonly pid: string;
  readonly status?: Status;
  /** The layout that recognises it. Where there is a manifest, that decides. */
  readonly layout?: Layout;
}

export const statusStatement = (status: Status): Statement => ({ predicate: PROXY_STATUS, object: { text: status } });
export const pidStatement = (pid: string): Statement => ({ predicate: PROXY_PID, object: { text: pid } });

function pidIn(layout: Layout, statements: readonly Statement[]): string | undefined {
  const has = (marker: string): boolean =>
    hasType(statements, marker) || statements.some(({ predicate }) => predicate === marker);
  if (layout.markers.length > 0 && !layout.markers.some(has)) return undefined;
  const candidates = layout.pid.predicates.map((predicate) => textsOf(statements, predicate).filter(isPid));
  const [pid, rival] = candidates.find((pids) => pids.length > 0) ?? [];
  return rival ? undefined : pid;
}

export function identify(statements: readonly Statement[], layouts: readonly Layout[]): Identity | undefined {
  if (isBinary(statements)) return undefined;
  const layout = layouts.find((candidate) => pidIn(candidate, statements));
  const pid = textsOf(statements, PROXY_PID).find(isPid) ?? (layout && pidIn(layout, statements));
  const status = (['pending', 'purged'] as const).find((known) => textsOf(statements, PROXY_STATUS).includes(known));
  return pid === undefined ? undefined : { pid, status, layout };
}
