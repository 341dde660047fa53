// Which attributes a policy asks for.
import { HTTP } from './attributes.ts';
import type { Designator, Expression, NamedPolicy, Policy, Rule } from './policy.ts';

function inExpression(expression: Expression | undefined): Designator[] {
  if (expression?.kind === 'designator') return [expression];
  return expression?.kind === 'apply' ? expression.args.flatMap(inExpression) : [];
}

function inMember(member: Policy | Rule): Designator[] {
  const ofTarget = member.target.flat(2).map(({ designator }) => designator);
  if ('effect' in member) return [...ofTarget, ...inExpression(member.condition)];
  const members: readonly (Policy | Rule)[] = 'rules' in member ? member.rules : member.policies;
  return [...ofTarget, ...members.flatMap(inMember)];
}

export const designatorsOf = (named: NamedPolicy): Designator[] => ('policy' in named ? inMember(named.policy) : []);

const asking = new WeakMap<NamedPolicy, boolean>();

/** Host names cost a question to DNS, so they are looked up only for a policy that wants them. */
export function asksForHostNames(named: NamedPolicy): boolean {
  let asks = asking.get(named);
  if (asks === undefined) {
    asks = designatorsOf(named).some(({ id }) => id === `${HTTP}clientFqdn` || id === `${HTTP}serverFqdn`);
    asking.set(named, asks);
  }
  return asks;
}
