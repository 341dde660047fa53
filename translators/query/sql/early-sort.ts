// For one page of a sorted result, the rows are sorted as soon as they have what they are sorted by.
// The other joins, the OPTIONALs and the filters then run only until the page is full.
import { isVariable, type Order, type Pattern, type Slot } from '../algebra.ts';
import { asColumns, type Builder, cellsOf, isCertain, NONE, type Relation, selectFrom, table } from './relation.ts';

const keyName = (index: number): string => `#sort key ${index}`;

/** Hands the order to the join that comes first. */
export function withOrder(pattern: Pattern, order: Order): Pattern {
  switch (pattern.kind) {
    case 'join':
      return { order, ...pattern };
    case 'triple':
      return { kind: 'join', parts: [pattern], order };
    case 'filter':
    case 'optional':
    case 'minus':
    case 'bind':
    case 'each':
      return { ...pattern, left: withOrder(pattern.left, order) };
    default:
      return pattern;
  }
}

/** The terms of an ORDER BY that rows which were sorted early already follow. Undefined for other rows. */
export function earlyOrderOf({ bindings }: Relation, order: Order): string[] | undefined {
  if (!bindings.has(keyName(0))) return undefined;
  return order.map(({ descending }, index) => `${bindings.get(keyName(index))?.sql} ${descending ? 'DESC' : 'ASC'}`);
}

/** The index of a part that looks up, for the rows so far, something that they are to be sorted by. */
export function towardsOrder(parts: readonly Pattern[], relation: Relation, order: Order): number | undefined {
  const isKnown = (slot: Slot): boolean => !isVariable(slot) || isCertain(relation, slot.variable);
  const isWanted = (slot: Slot): boolean =>
    isVariable(slot) && !isKnown(slot) && order.some(({ variable }) => variable === slot.variable);
  const index = parts.findIndex(
    (part) => part.kind === 'triple' && isKnown(part.subject) && isKnown(part.predicate) && isWanted(part.object),
  );
  return index < 0 ? undefined : index;
}

/** Sorts the rows if they can be, and have not been. */
export function sortedEarly(builder: Builder, relation: Relation, order: Order): Relation {
  if (earlyOrderOf(relation, order) || !order.every(({ variable }) => isCertain(relation, variable))) return relation;
  const names = [...relation.bindings.keys()];
  const keys = order.map(({ variable }) => builder.sql.sortKey(builder, cellsOf(relation, [variable]).join()));
  const terms = order.map(({ descending }, index) => `${names.length + index + 1} ${descending ? 'DESC' : 'ASC'}`);
  // Without a limit, SQLite would drop the order of a subquery.
  const sql = `${selectFrom(asColumns([...cellsOf(relation, names), ...keys]), relation)} ORDER BY ${terms} LIMIT -1`;
  const variables = [...names, ...order.map((_, index) => keyName(index))];
  return table(builder, { sql, variables, certain: (name) => isCertain(relation, name) }, NONE);
}
