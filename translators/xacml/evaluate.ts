// Evaluates a policy by XACML 1.0.
import { FUNCTIONS, type Operand, QUANTIFIERS } from './functions.ts';
import {
  type Algorithm,
  type Designator,
  type Effect,
  type Expression,
  type Match,
  type Policy,
  PolicyError,
  type Rule,
  type Target,
} from './policy.ts';
import type { Value } from './values.ts';

/** The values of an attribute in the request. It throws PolicyError if they cannot be known. */
export type Attributes = (designator: Designator) => readonly Value[];

export interface Outcome {
  readonly decision: Effect | 'Indeterminate' | 'NotApplicable';
  /** The ids of the policies and the rule that decided, outermost first. */
  readonly by: readonly string[];
  /** Why it is indeterminate. */
  readonly reason?: string;
}

const NOT_APPLICABLE: Outcome = { decision: 'NotApplicable', by: [] };

const call = (name: string, ...args: Operand[]): Operand | undefined =>
  FUNCTIONS.get(name)?.run(args.map((arg) => () => arg));

function bagOf(designator: Designator, attributes: Attributes): readonly Value[] {
  const values = designator.foreign ? [] : attributes(designator);
  if (designator.mustBePresent && values.length === 0) throw new PolicyError(`${designator.id} is absent`);
  return values;
}

function resultOf(expression: Expression, attributes: Attributes): Operand {
  if (expression.kind === 'value') return expression.value;
  if (expression.kind === 'designator') return bagOf(expression, attributes);
  if (expression.kind === 'function') return expression.name;
  const args = expression.args.map((arg) => () => resultOf(arg, attributes));
  const plain = FUNCTIONS.get(expression.name);
  if (plain) return plain.run(args);
  const [[inner] = [], left = [], right = []] = args.map((arg) => [arg()].flat());
  const quantifiers = QUANTIFIERS.get(expression.name);
  if (!quantifiers) return left.map((value) => call(String(inner), value) as Value);
  const [first = 'some', second = 'some'] = quantifiers.map((each) => (each === 'one' ? 'some' : each));
  return left[first]((a) => right[second]((b) => call(String(inner), a, b)));
}

function holdsAll(all: readonly Match[], attributes: Attributes): boolean {
  for (const { name, value, designator } of all) {
    const bag = bagOf(designator, attributes);
    // Nearly every match is this one, and each call meets dozens.
    if (!(name === 'string-equal' ? bag.includes(value) : bag.some((other) => call(name, value, other)))) return false;
  }
  return true;
}

/** An alternative that matches outweighs one that cannot be evaluated. */
function holdsAny(alternatives: Target[number], attributes: Attributes): boolean {
  let failure: unknown;
  for (const all of alternatives) {
    try {
      if (holdsAll(all, attributes)) return true;
    } catch (error) {
      failure ??= error;
    }
  }
  if (failure) throw failure;
  return false;
}

const matches = (target: Target, attributes: Attributes): boolean =>
  target.every((alternatives) => holdsAny(alternatives, attributes));

function combine(algorithm: Algorithm, members: readonly (Rule | Policy)[], attributes: Attributes): Outcome {
  if (algorithm === 'only-one-applicable') {
    const [only, rival] = members.filter(({ target }) => matches(target, attributes));
    if (rival) throw new PolicyError('more than one policy applies');
    return only ? evaluate(only, attributes) : NOT_APPLICABLE;
  }
  const overriding = algorithm === 'permit-overrides' ? 'Permit' : 'Deny';
  let doubt: Outcome | undefined;
  let other: Outcome | undefined;
  let error: Outcome | undefined;
  for (const member of members) {
    const outcome = evaluate(member, attributes);
    if (outcome.decision === 'NotApplicable') continue;
    if (algorithm === 'first-applicable' || outcome.decision === overriding) return outcome;
    // A rule that failed counts for more if it might have overridden. A policy that failed might always have denied.
    if (outcome.decision !== 'Indeterminate') other ??= outcome;
    else if (('effect' in member ? member.effect : 'Deny') === overriding) doubt ??= outcome;
    else error ??= outcome;
  }
  return doubt ?? other ?? error ?? NOT_APPLICABLE;
}

export function evaluate(member: Rule | Policy, attributes: Attributes): Outcome {
  try {
    if (!matches(member.target, attributes)) return NOT_APPLICABLE;
    if ('effect' in member)
      return !member.condition || resultOf(member.condition, attributes)
        ? { decision: member.effect, by: [member.id] }
        : NOT_APPLICABLE;
    const outcome = combine(member.algorithm, 'rules' in member ? member.rules : member.policies, attributes);
    const { decision, by, reason } = outcome;
    return outcome === NOT_APPLICABLE ? outcome : { decision, by: [member.id, ...by], reason };
  } catch (error) {
    if (error instanceof PolicyError) return { decision: 'Indeterminate', by: [member.id], reason: error.message };
    throw error;
  }
}
