// Property paths, in terms of joins, unions and closures.
import type { IriTerm, PropertyPath } from 'sparqljs';
import { call, filter, join, type Pattern, type Slot, triple, union, type Variable, variablesOf } from '../algebra.ts';

type Step = (from: Slot, to: Slot) => Pattern;

export function closure(subject: Slot, object: Slot, step: Step, hidden: () => Variable): Pattern {
  const [from, to] = [hidden(), hidden()];
  return { kind: 'closure', subject, object, step: step(from, to), from: from.variable, to: to.variable };
}

/** Adds the path of no steps. Each pair comes once. */
export function orSelf(subject: Slot, object: Slot, steps: Pattern): Pattern {
  const self: Pattern = { kind: 'node', subject, object };
  return { kind: 'select', where: union(self, steps), variables: variablesOf(self), distinct: true };
}

export interface PathContext {
  readonly hidden: () => Variable;
  readonly uriOf: (iri: IriTerm) => Slot;
}

function anyBut(subject: Slot, excluded: readonly IriTerm[], object: Slot, { hidden, uriOf }: PathContext): Pattern {
  const predicate = hidden();
  const tests = excluded.map((iri) => call('sameterm', predicate, uriOf(iri)));
  return filter(triple(subject, predicate, object), call('!', call('||', ...tests)));
}

export function lowerPath(subject: Slot, path: IriTerm | PropertyPath, object: Slot, context: PathContext): Pattern {
  if ('termType' in path) return triple(subject, context.uriOf(path), object);
  const { hidden } = context;
  const items: (IriTerm | PropertyPath)[] = path.items;
  const step: Step = (from, to) => join(...items.map((item) => lowerPath(from, item, to, context)));
  switch (path.pathType) {
    case '^':
      return step(object, subject);
    case '|':
      return union(...items.map((item) => lowerPath(subject, item, object, context)));
    case '/': {
      const stops = items.slice(1).map(hidden);
      return join(...items.map((item, i) => lowerPath(stops[i - 1] ?? subject, item, stops[i] ?? object, context)));
    }
    case '+':
      return closure(subject, object, step, hidden);
    case '*':
      return orSelf(subject, object, closure(subject, object, step, hidden));
    case '?':
      return orSelf(subject, object, step(subject, object));
    case '!': {
      const members = items.flatMap((item) => ('pathType' in item && item.pathType === '|' ? item.items : [item]));
      const forward = members.filter((member) => 'termType' in member);
      const backward = members.flatMap((member) => ('items' in member ? (member.items as IriTerm[]) : []));
      return union(
        ...(forward.length > 0 || backward.length === 0 ? [anyBut(subject, forward, object, context)] : []),
        ...(backward.length > 0 ? [anyBut(object, backward, subject, context)] : []),
      );
    }
  }
}
