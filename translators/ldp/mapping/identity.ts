// Tells from a container's path and own triples whether it is an object, and which.
import { isPid } from '../../model/identifiers.ts';
import { HAS_MODEL, NS } from '../../model/vocabulary.ts';
import { hasType, isBinary, type Statement, textsOf } from '../graph.ts';
import type { Layout, PidRule } from '../layouts/layout.ts';
import { nameOf } from '../paths.ts';

/** On every container that the proxy has written, so that it is found again whatever else changes. */
const PROXY_PID = `${NS.proxy}pid`;
/** On a container that is not an object yet, or no longer. */
const PROXY_STATUS = `${NS.proxy}status`;

export type Status = 'pending' | 'purging' | 'purged';

export interface Identity {
  readonly pid: string;
  readonly status?: Status;
  /** The layout that recognises it. Where there is a manifest, that decides. */
  readonly layout?: Layout;
}

export const statusStatement = (status: Status): Statement => ({ predicate: PROXY_STATUS, object: { text: status } });
export const pidStatement = (pid: string): Statement => ({ predicate: PROXY_PID, object: { text: pid } });

/** Identifiers that look like PIDs and seldom are. They give way to any other. */
const OTHER_SCHEME = /^(ark|doi|hdl|isbn|issn|local|oai|oclc|pmid|urn|uuid):/i;

export function pidFromPath({ fromPath, fromName }: PidRule, path: string): string | undefined {
  if (fromName) return [nameOf(path)].find(isPid);
  const name = encodeURIComponent(nameOf(path)).replace(
    /[!'()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  return fromPath === undefined ? undefined : [`${fromPath}:${name}`].find(isPid);
}

/** What the layout could take for this container's PID. It is an object if there is exactly one. */
export function pidCandidates(layout: Layout, path: string, statements: readonly Statement[]): string[] {
  const has = (marker: string): boolean =>
    hasType(statements, marker) ||
    textsOf(statements, HAS_MODEL).includes(marker) ||
    statements.some(({ predicate }) => predicate === marker);
  if (layout.notObjects.some(has) || (layout.markers.length > 0 && !layout.markers.some(has))) return [];
  const { predicates, namespaces } = layout.pid;
  const counts = (text: string): boolean =>
    isPid(text) && (namespaces.length === 0 || namespaces.some((namespace) => text.startsWith(`${namespace}:`)));
  const stated = predicates.map((predicate) => textsOf(statements, predicate).filter(counts)).find((pids) => pids[0]);
  const likely = stated?.filter((pid) => !OTHER_SCHEME.test(pid));
  return (likely?.length ? likely : stated) ?? [pidFromPath(layout.pid, path) ?? []].flat();
}

export function identify(
  path: string,
  statements: readonly Statement[],
  layouts: readonly Layout[],
): Identity | undefined {
  if (isBinary(statements)) return undefined;
  const layout = layouts.find((candidate) => pidCandidates(candidate, path, statements).length === 1);
  const pid = textsOf(statements, PROXY_PID).find(isPid) ?? (layout && pidCandidates(layout, path, statements)[0]);
  const status = (['pending', 'purging', 'purged'] as const).find((known) =>
    textsOf(statements, PROXY_STATUS).includes(known),
  );
  return pid === undefined ? undefined : { pid, status, layout };
}
