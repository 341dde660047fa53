// From the algebra to one SQL statement. Nothing of the query's text gets into the SQL: every value is a parameter.
import type { Dialect, Select } from '../algebra.ts';
import { compilePattern } from './patterns.ts';
import { Builder, NONE, type Probe, type Statement } from './relation.ts';
import { compileSelect } from './select.ts';
import { SQLITE } from './sqlite.ts';

function rowsOf(builder: Builder, query: Select): string {
  return compileSelect({ builder, tested: NONE, compile: compilePattern }, query, NONE).sql;
}

/** Gives a column of term keys for each variable. */
export function compileRows(query: Select, dialect: Dialect, probe: Probe, filtered = false, sql = SQLITE): Statement {
  const builder = new Builder(dialect, probe, filtered, sql);
  const keys = query.variables.map((_, index) => sql.toKey(`result.c${index}`));
  return {
    sql: `SELECT ${keys.join(', ') || 'NULL'} FROM (${rowsOf(builder, query)}) result`,
    parameters: builder.parameters,
  };
}

export function compileCount(query: Select, dialect: Dialect, probe: Probe, filtered = false, sql = SQLITE): Statement {
  const builder = new Builder(dialect, probe, filtered, sql);
  return {
    sql: `SELECT count(*) FROM (${rowsOf(builder, { ...query, order: [] })}) result`,
    parameters: builder.parameters,
  };
}
