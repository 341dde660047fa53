// The decision on one call: Fedora 3's way of combining policies, and the holes in it closed.
import { admits } from '../ldp/mapping/restrictions.ts';
import { attributesOf } from './attributes.ts';
import { evaluate } from './evaluate.ts';
import type { NamedPolicy } from './policy.ts';
import { POLICY_ID } from './read.ts';
import { isAdministrator, type Question, type Stored } from './request.ts';

export interface Verdict {
  /** A call needs a permit. `none` is what it gets where no policy has an opinion. */
  readonly answer: 'permit' | 'deny' | 'none';
  /** For a person: which policy and rule decided. */
  readonly why: string;
  /** The id of the rule that decided, or of the policy if it failed before any rule. */
  readonly rule?: string;
}

/** In Islandora's policies. It lists every way to change RELS-EXT but the two calls that do nothing else. */
const MANAGEMENT_RULE = 'deny-management-functions';

const NO_OPINION: Verdict = { answer: 'none', why: 'no policy permits it' };

/** One permit, and nothing that denies or cannot be evaluated, unless the site lets a permit override those. */
function byPolicies(question: Question, stored: Stored | undefined, policies: readonly NamedPolicy[]): Verdict {
  const { user, action, datastreamId, enforcement } = question;
  const attributes = attributesOf(question, stored);
  const overriding = enforcement?.combining === 'permit-overrides' ? 'permit' : 'deny';
  let verdict = NO_OPINION;
  for (const named of policies) {
    if ('problem' in named) continue;
    const { decision, by, reason } = evaluate(named.policy, attributes);
    if (decision === 'NotApplicable' || (decision === 'Permit' && verdict.answer === 'permit')) continue;
    if (decision === 'Indeterminate' && isAdministrator(user) && (datastreamId === POLICY_ID || action === 'upload'))
      continue;
    const why = `${by.join(' > ')} in ${named.name}${reason ? ` cannot be evaluated: ${reason}` : ''}`;
    verdict = { answer: decision === 'Permit' ? 'permit' : 'deny', why, rule: by.at(-1) };
    if (verdict.answer === overriding) return verdict;
  }
  return verdict;
}

function byMode(question: Question, stored: Stored | undefined, policies: readonly NamedPolicy[]): Verdict {
  const mode = question.enforcement?.mode ?? 'enforce-policies';
  if (mode !== 'enforce-policies')
    return { answer: mode === 'permit-all-requests' ? 'permit' : 'deny', why: `ENFORCE-MODE is ${mode}` };
  const broken = policies.find((named) => 'problem' in named);
  // Somebody must be able to repair a policy that is broken.
  return broken && !isAdministrator(question.user)
    ? { answer: 'deny', why: `${broken.name} cannot be read: ${broken.problem}` }
    : byPolicies(question, stored, policies);
}

/** What a migration restricted is closed, whatever the policies or the mode permit. */
function combined(question: Question, stored: Stored | undefined, policies: readonly NamedPolicy[]): Verdict {
  const { user, now, action, datastreamId } = question;
  const verdict = byMode(question, stored, policies);
  if (verdict.answer === 'deny') return verdict;
  const read = action === 'getDatastreamDissemination' ? datastreamId : undefined;
  const barrier = stored?.restrictions?.find(
    (each) => [undefined, read].includes(each.datastreamId) && !admits(each, user, now),
  );
  return barrier && !isAdministrator(user)
    ? { answer: 'deny', why: `the migration restricted it (${barrier.kind})` }
    : verdict;
}

/** `policies` are the repository's and the object's own. */
export function decide(question: Question, stored: Stored | undefined, policies: readonly NamedPolicy[]): Verdict {
  const verdict = combined(question, stored, policies);
  if (verdict.answer !== 'permit' || !stored || question.api !== 'api-m' || isAdministrator(question.user))
    return verdict;
  const instead = (other: Partial<Question>): Verdict =>
    combined({ ...question, datastreamId: undefined, arguments: undefined, ...other }, stored, policies);
  // Islandora's policies end by permitting all that they have not listed, export included.
  const viewing = instead({ action: 'getObjectProfile', api: 'api-a' });
  if (viewing.answer === 'deny') return { ...viewing, why: `the object may not be viewed: ${viewing.why}` };
  const managing =
    /^(add|purge)Relationship$/.test(question.action) &&
    instead({ action: 'modifyDatastreamByValue', datastreamId: 'RELS-EXT' });
  return managing && managing.answer === 'deny' && managing.rule === MANAGEMENT_RULE ? managing : verdict;
}
