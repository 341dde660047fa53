// Dates in the index are all in UTC, so their keys sort by time to the second, and a comparison can use an index.
import { formatDate } from '../../model/dates.ts';
import type { Term } from '../../model/triple.ts';
import { type Expression, isVariable, join, operandsOf, type Pattern } from '../algebra.ts';
import { instantOf, keyOf, typed } from '../terms.ts';

/** Binds the variable to the dates that may be before, at or after this one. The exact test is still to do. */
export function datesWhere(variable: string, operator: string, date: Term): Pattern | undefined {
  const instant = instantOf(date);
  if (instant === undefined) return undefined;
  const second = formatDate(instant).slice(0, 19);
  const [low, high] = [operator.startsWith('<') ? '' : second, operator.startsWith('>') ? '~' : `${second}~`];
  return { kind: 'range', variable, low: keyOf(typed('dateTime', low)), high: keyOf(typed('dateTime', high)) };
}

/** The same rows as `pattern` once they pass the condition, but with a way to find them by date. */
export function withDateRanges(pattern: Pattern, condition: Expression): Pattern {
  if (pattern.kind === 'optional' || pattern.kind === 'minus') {
    return { ...pattern, left: withDateRanges(pattern.left, condition) };
  }
  const parts = pattern.kind === 'join' ? pattern.parts : [pattern];
  const objects = parts.flatMap((part) =>
    part.kind === 'triple' && isVariable(part.object) ? part.object.variable : [],
  );
  const ranges = operandsOf('&&', condition).flatMap((test) => {
    if (!('call' in test) || !/^[<>]=?$/.test(test.call)) return [];
    const [left, right] = test.args;
    if (!left || !isVariable(left) || !objects.includes(left.variable) || !right || !('text' in right)) return [];
    return datesWhere(left.variable, test.call, right) ?? [];
  });
  return join(pattern, ...ranges);
}
