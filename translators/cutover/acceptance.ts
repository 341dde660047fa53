// An operator accepts damage in an original by naming it: as PID, PID/DSID or PID/DSID/VERSION.

import { isPid } from '../model/identifiers.ts';
import type { Finding } from './compare.ts';

export const isAcceptanceName = (name: string): boolean => {
  const [pid = '', ...rest] = name.split('/');
  return isPid(pid) && rest.length <= 2 && rest.every(Boolean);
};

/** The form in which a mark keeps it. */
export const versionName = ({ datastream, version }: Finding): string => `${datastream}/${version}`;

/** Without such a version the object may be open to all, so its PID alone does not accept that. */
export const guardsAccess = ({ isMissing, datastream }: Finding): boolean =>
  isMissing === true && (datastream === 'POLICY' || datastream === 'RELS-EXT');

const ACCEPTED = 'The operator has accepted that';

export const isAccepted = ({ kind, text }: Finding): boolean => kind === 'note' && text.endsWith(ACCEPTED);

export interface Acceptance {
  /** What was accepted has become a note. */
  readonly findings: Finding[];
  /** The versions that are accepted now, and those that were before. */
  readonly accepted: string[];
}

export function accept(
  pid: string,
  findings: readonly Finding[],
  names: readonly string[],
  earlier: readonly string[] = [],
): Acceptance {
  const accepted = new Set(earlier);
  const isNamed = (finding: Finding): boolean =>
    names.some(
      (name) => `${pid}/${versionName(finding)}/`.startsWith(`${name}/`) && (name !== pid || !guardsAccess(finding)),
    );
  for (const finding of findings)
    if (finding.kind === 'corrupt' && isNamed(finding)) accepted.add(versionName(finding));
  return {
    findings: findings.map((finding) =>
      finding.kind === 'corrupt' && accepted.has(versionName(finding))
        ? { ...finding, kind: 'note', text: `${finding.text}. ${ACCEPTED}` }
        : finding,
    ),
    accepted: [...accepted].sort(),
  };
}

export const GUARDS_ACCESS = 'The object may be open to all without it, so --accept must name its datastream too';
