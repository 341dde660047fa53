// Field search as SQL. Results come in order of PID, so a page can start after the last PID of the one before.
import { DC_ELEMENTS } from '../../fedora3/dublin-core.ts';
import { fieldBit } from '../../fedora3/search-fields.ts';
import type { Condition, DateCondition, TextCondition } from '../languages/conditions.ts';
import { Builder, combine, type Probe, type SqlValue, type Statement } from './relation.ts';

export interface FieldQuery {
  readonly conditions: readonly Condition[];
  readonly after: string;
  readonly limit: number;
}

/** So few PIDs are quicker to sort than all objects are to scan. */
const FEW = 2000;
const LAST_CHARACTER = '\u{10FFFF}';

/** As GLOB takes it. A character that stands for itself goes in brackets. */
const toGlob = (pattern: string): string =>
  pattern.replace(/\\(.?)|\[/gs, (_, escaped: string = '[') => (/[*?[]/.test(escaped) ? `[${escaped}]` : escaped));

function textTest(builder: Builder, { fields, pattern }: TextCondition): string {
  const tests = fields.map((field) => {
    const glob = toGlob(field === 'pid' ? pattern : pattern.toLowerCase());
    const words = `${glob.startsWith('*') ? '' : '* '}${glob}${glob.endsWith('*') ? '' : ' *'}`;
    // The plus keeps SQLite from choosing an index by this test.
    return `+o.${field} GLOB ${builder.bind(DC_ELEMENTS.includes(field) ? words : glob)}`;
  });
  return combine('OR', tests);
}

function dateTest(builder: Builder, { field, operator, instant }: DateCondition): string {
  const test = `${operator} ${builder.bind(instant)}`;
  return field === 'date' ? `EXISTS (SELECT 1 FROM json_each(o.dates) WHERE value ${test})` : `+o.${field} ${test}`;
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

function wordSources({ fields, pattern }: TextCondition): Source[] {
  const inFields = ['s.fields &', fields.reduce((bits, field) => bits | fieldBit(field), 0)] as const;
  const words = pattern.includes('\\') || fields.join() === 'pid' ? [] : pattern.toLowerCase().split(' ');
  return words.flatMap((word): Source[] => {
    const start = fixedStart(word);
    // The text of a DC field ends in a full stop, which is not in the index of words.
    if (start === '' || start === '.') return [];
    if (start === word) return [{ table: 'words s', where: [['s.word =', word], inFields], ordered: true }];
    return [
      {
        table: 'words s',
        where: [
          ['s.word >=', start],
          ['s.word <', start + LAST_CHARACTER],
        ],
        ordered: false,
      },
    ];
  });
}

function dateSources(conditions: readonly DateCondition[]): Source[] {
  return [...new Set(conditions.map(({ field }) => field))]
    .filter((field) => field !== 'date')
    .map((name) => ({
      table: `objects s INDEXED BY objects_by_${name}`,
      where: conditions
        .filter(({ field }) => field === name)
        .map(({ operator, instant }) => [`s.${name} ${operator}`, instant]),
      ordered: false,
    }));
}

/** The smallest source, unless it is large and would need sorting. */
function chooseSource(sources: readonly Source[], probe: Probe): Source | undefined {
  if (sources.length === 1 && sources[0]?.ordered) return sources[0];
  const sized = sources.map((source) => {
    const where = source.where.map(([test]) => `${test} ?`).join(' AND ');
    const sql = `SELECT count(*) FROM (SELECT 1 FROM ${source.table} WHERE ${where} LIMIT ${FEW})`;
    return { source, size: probe(sql, ...source.where.map(([, value]) => value)) ?? 0 };
  });
  return sized.filter(({ source, size }) => source.ordered || size < FEW).sort((a, b) => a.size - b.size)[0]?.source;
}

/** Gives the fields of each match, as JSON. */
export function compileFieldQuery({ conditions, after, limit }: FieldQuery, probe: Probe, filtered = false): Statement {
  const builder = new Builder('standard', probe, filtered);
  const texts = conditions.filter((condition) => 'pattern' in condition);
  const dates = conditions.filter((condition) => 'instant' in condition);
  const tests = [...texts.map((each) => textTest(builder, each)), ...dates.map((each) => dateTest(builder, each))];

  const pidPattern = texts.find(({ fields }) => fields.join() === 'pid')?.pattern;
  const start = fixedStart(pidPattern ?? '');
  const [low, high] = [after < start ? start : after, start === pidPattern ? start : start + LAST_CHARACTER];
  const source = chooseSource([...texts.flatMap(wordSources), ...dateSources(dates)], probe);
  const narrowing = source?.where.map(([test, value]) => `${test} ${builder.bind(value)}`) ?? [];
  const [from, pid] = source?.ordered
    ? [`${source.table} CROSS JOIN objects o ON o.pid = s.pid`, 's.pid']
    : ['objects o', 'o.pid'];
  if (source?.ordered) tests.push(...narrowing);
  else if (source) tests.push(`o.pid IN (SELECT s.pid FROM ${source.table} WHERE ${narrowing.join(' AND ')})`);
  tests.push(`${pid} BETWEEN ${builder.bind(low)} AND ${builder.bind(high)}`, `${pid} <> ${builder.bind(after)}`);

  if (filtered) tests.push('may_view(o.pid)');
  const sql = `SELECT o.fields FROM ${from} WHERE ${combine('AND', tests)} ORDER BY ${pid} LIMIT ${builder.bind(limit)}`;
  return { sql, parameters: builder.parameters };
}
