// findObjects' own language: `terms`, or conditions on fields.
import { DC_ELEMENTS } from '../../fedora3/datastreams/dublin-core.ts';
import { DATE_FIELDS, SEARCH_FIELDS, TEXT_FIELDS } from '../../fedora3/search/fields.ts';
import { type Instant, parseDate } from '../../model/dates.ts';
import { refused } from '../../model/errors.ts';

/** Holds if any of the fields matches. In the pattern, `*` and `?` are wildcards unless a backslash precedes them. */
export interface TextCondition {
  readonly fields: readonly string[];
  readonly pattern: string;
}

export interface DateCondition {
  readonly field: string;
  readonly operator: '=' | '<' | '<=' | '>' | '>=';
  readonly instant: Instant;
}

export type Condition = TextCondition | DateCondition;

const CONDITION = /^([A-Za-z]+)(<=|>=|[=~<>])(?:'((?:[^'\\=~<>]|\\[^'])*)'|((?:[^'\\=~<> ]|\\[^'])*))(?: |$)/;

function toCondition(name: string, operator: string, value: string): Condition {
  const field = SEARCH_FIELDS.find((known) => known.toLowerCase() === name.toLowerCase());
  if (!field) throw refused(`There is no field named ${name}`);
  if (operator === '~') {
    if (DATE_FIELDS.includes(field)) throw refused(`${field} is a date, so it takes =, <, <=, > or >=, and not ~`);
    return { fields: [field], pattern: value };
  }
  if (field === 'date' || DATE_FIELDS.includes(field)) {
    const instant = parseDate(value);
    if (instant === undefined) throw refused(`"${value}" is not a date such as 2020-01-31 or 2020-01-31T12:00:00Z`);
    return { field, operator: operator as DateCondition['operator'], instant };
  }
  if (operator !== '=') throw refused(`${operator} compares dates, and ${field} is text`);
  if (DC_ELEMENTS.includes(field)) throw refused(`${field} may have several values, so it takes ~ and not =`);
  if (/[*?]/.test(value.replace(/\\./gs, ''))) throw refused('Wildcards need the operator ~');
  return { fields: [field], pattern: value };
}

export function parseConditions(query: string): Condition[] {
  const conditions: Condition[] = [];
  for (let rest = query; rest; ) {
    const [whole, name = '', operator = '', quoted, bare = ''] = CONDITION.exec(rest) ?? [];
    if (!whole) throw refused(`"${rest}" does not start with a condition, such as title~map or label='Old map'`);
    conditions.push(toCondition(name, operator, (quoted ?? bare).replace(/\\(.)/gs, '$1')));
    rest = rest.slice(whole.length);
  }
  return conditions;
}

export const termsConditions = (terms: string): Condition[] =>
  terms === '*' ? [] : [{ fields: TEXT_FIELDS, pattern: terms }];
