// Field search as SQL. Results come in order of PID, so a page can start after the last PID of the one before.

import { DC_ELEMENTS } from '../../fedora3/datastreams/dublin-core.ts';
import { fieldBit } from '../../fedora3/search/fields.ts';
import type { Condition, DateCondition, TextCondition } from '../languages/conditions.ts';
import type { SqlDialect, SqlValue } from './dialect.ts';
import { Builder, combine, type Probe, type Statement } from './relation.ts';
import { SQLITE } from './sqlite.ts';

export interface FieldQuery {
  readonly conditions: readonly Condition[];
  readonly after: string;
  readonly limit: number;
}

/** So few PIDs are quicker to sort than all objects are to scan. */
const FEW = 2000;
const HANDFUL = 50;
const LAST_CHARACTER = '\u{10FFFF}';

/** The pattern must match whole words of a DC field, but at an end that is open. */
function amongWords(given: string): string {
  const pattern = given.replace(/\\(.?)/gs, (both, escaped) => (escaped ? both : ''));
  const endsOpen = pattern.replace(/\\./gs, '_').endsWith('*');
  return `${pattern.startsWith('*') ? '' : '* '}${pattern}${endsOpen ? '' : ' *'}`;
}

function textTest(builder: Builder, { fields, pattern }: TextCondition): string {
  const tests = fields.map((field) => {
    const text = field === 'pid' ? pattern : pattern.toLowerCase();
    return builder.sql.matches(builder, `o.${field}`, DC_ELEMENTS.includes(field) ? amongWords(text) : text);
  });
  return combine('OR', tests);
}

function dateTest(builder: Builder, { field, operator, instant }: DateCondition): string {
  const test = `${operator} ${builder.bind(instant)}`;
  return field === 'date'
    ? `EXISTS (SELECT 1 FROM ${builder.sql.numbers('o.dates')} WHERE value ${test})`
    : `+o.${field} ${test}`;
}

/** What a pattern starts with, up to its first wildcard or escape. */
const fixedStart = (pattern: string): string => pattern.replace(/[*?\\].*/s, '');

/** Rows that hold the PID of every match, and of others. */
interface Source {
  readonly table: string;
  readonly where: readonly (readonly [test: string, value: SqlValue])[];
  /** Whether the rows come in order of PID. */
  readonly ordered: boolean;
}

function wordSources({ fields, pattern }: TextCondition, sql: SqlDialect): Source[] {
  const inFields = ['0 <> s.fields &', fields.reduce((bits, field) => bits | fieldBit(field), 0)] as const;
  const words = pattern.includes('\\') || fields.join() === 'pid' ? [] : pattern.toLowerCase().split(' ');
  return words.flatMap((word): Source[] => {
    const start = fixedStart(word);
    // The text of a DC field ends in a full stop, which is not in the index of words.
    if (start === '' || start === '.') return [];
    if (start === word)
      return [{ table: 'words s', where: [['s.word =', sql.indexedWord(word)], inFields], ordered: true }];
    return [
      {
        table: 'words s',
        where: [
          ['s.word >=', sql.indexedWord(start)],
          ['s.word <', sql.indexedWord(start) + LAST_CHARACTER],
        ],
        ordered: false,
      },
    ];
  });
}

function dateSources(conditions: readonly DateCondition[], sql: SqlDialect): Source[] {
  return [...new Set(conditions.map(({ field }) => field))]
    .filter((field) => field !== 'date')
    .map((name) => ({
      table: `objects s ${sql.indexedBy(`objects_by_${name}`)}`,
      where: conditions
        .filter(({ field }) => field === name)
        .map(({ operator, instant }) => [`s.${name} ${operator}`, instant]),
      ordered: false,
    }));
}

/** The smallest source, unless it is large and would need sorting. */
function chooseSource(sources: readonly Source[], probe: Probe): Source | undefined {
  if (sources.length === 1 && sources[0]?.ordered) return sources[0];
  // Common words are counted far only if no word is rare.
  for (const limit of [HANDFUL, FEW]) {
    const sized = sources.map((source) => {
      const where = source.where.map(([test]) => `${test} ?`).join(' AND ');
      const sql = `SELECT count(*) FROM (SELECT 1 FROM ${source.table} WHERE ${where} LIMIT ${limit}) few`;
      return { source, size: probe(sql, ...source.where.map(([, value]) => value)) ?? 0 };
    });
    const [smallest] = sized.filter(({ size }) => size < limit).sort((a, b) => a.size - b.size);
    if (smallest) return smallest.source;
  }
  return sources.find(({ ordered }) => ordered);
}

/** Gives the fields of each match, as JSON. */
export function compileFieldQuery(
  { conditions, after, limit }: FieldQuery,
  probe: Probe,
  filtered = false,
  sql = SQLITE,
): Statement {
  const builder = new Builder('standard', probe, filtered, sql);
  const texts = conditions.filter((condition) => 'pattern' in condition);
  const dates = conditions.filter((condition) => 'instant' in condition);
  const tests = [...texts.map((each) => textTest(builder, each)), ...dates.map((each) => dateTest(builder, each))];

  const pidPattern = texts.find(({ fields }) => fields.join() === 'pid')?.pattern;
  const start = fixedStart(pidPattern ?? '');
  const [low, high] = [after < start ? start : after, start === pidPattern ? start : start + LAST_CHARACTER];
  const source = chooseSource([...texts.flatMap((each) => wordSources(each, sql)), ...dateSources(dates, sql)], probe);
  const narrowing = source?.where.map(([test, value]) => `${test} ${builder.bind(value)}`) ?? [];
  const [from, pid] = source?.ordered ? [`${source.table} CROSS JOIN objects o`, 's.pid'] : ['objects o', 'o.pid'];
  if (source?.ordered) tests.push('o.pid = s.pid', ...narrowing);
  else if (source) tests.push(`o.pid IN (SELECT s.pid FROM ${source.table} WHERE ${narrowing.join(' AND ')})`);
  tests.push(`${pid} BETWEEN ${builder.bind(low)} AND ${builder.bind(high)}`, `${pid} <> ${builder.bind(after)}`);

  if (filtered) tests.push(sql.mayView('o.pid'));
  const select = `SELECT o.fields FROM ${from} WHERE ${combine('AND', tests)} ORDER BY ${pid} LIMIT ${builder.bind(limit)}`;
  return { sql: select, parameters: builder.parameters };
}
