// SQLite's columns take any type, so a term that the index lacks is held as its key. It calls runtime.ts directly.
import type { Binder, Join, Joined, SqlDialect } from './dialect.ts';

const toKey = (cell: string): string => `coalesce((SELECT key FROM terms WHERE id = ${cell}), ${cell})`;
const toCell = (key: string): string => `coalesce((SELECT id FROM terms WHERE key = ${key}), ${key})`;

const jsonRows = (json: string, name: string, join: Join = 'CROSS'): Joined => ({
  from: `${join} JOIN json_each(${json}) ${name}`,
  cell: (index) => `(${name}.value ->> ${index})`,
});

const invoke = (name: string, builder: Binder, call: string, keys: readonly string[]): string =>
  `${name}(${[builder.bind(builder.dialect), builder.bind(call), ...keys].join(', ')})`;

/** Calls out of SQLite take most of a sort. For Mulgara, plain ASCII text that cannot be a number sorts as it stands. */
function sortKey(builder: Binder, cell: string): string {
  const call = (key: string): string => `term_order(${builder.bind(builder.dialect)}, ${key})`;
  if (builder.dialect !== 'mulgara') return call(toKey(cell));
  const isPlain = `key >= '""A' AND key < '"#' AND length(key) = octet_length(key)`;
  const indexed = `SELECT iif(${isPlain}, substr(key, 3), ${call('key')}) FROM terms WHERE id = ${cell}`;
  return `coalesce((${indexed}), ${call(cell)})`;
}

/** As GLOB takes it. A character that stands for itself goes in brackets. */
const toGlob = (pattern: string): string =>
  pattern.replace(/\\(.?)|\[/gs, (_, escaped: string = '[') => (/[*?[]/.test(escaped) ? `[${escaped}]` : escaped));

export const SQLITE: SqlDialect = {
  absentCell: (key) => key,
  toKey,
  toCell,
  keyIs: (key) => `key = ${key}`,
  keyBetween: (column, low, high) => `${column} BETWEEN ${low} AND ${high}`,

  indexedBy: (index) => `INDEXED BY ${index}`,
  scan: (table, name, where, index) => ({
    from: [`CROSS JOIN ${table} ${name}${index ? ` INDEXED BY ${index}` : ''}`],
    where,
  }),
  once: (select) => select,
  // SQLite has no LATERAL. But the argument of json_each may refer to earlier tables.
  lateral(select, columns, name, join) {
    const names = Array.from({ length: columns }, (_, index) => `c${index}`);
    return jsonRows(`(SELECT json_group_array(json_array(${names})) FROM (${select}))`, name, join);
  },
  jsonRows,
  jsonArray: (items) => `json_array(${items})`,
  computed: (key, name) => ({
    from: `CROSS JOIN json_each(json_array(${key})) ${name}`,
    cell: () => toCell(`${name}.atom`),
  }),
  random: () => 'abs(random() / 9.3e18)',

  value: (builder, call, keys) => invoke('term_value', builder, call, keys),
  test: (builder, call, keys) => invoke('term_test', builder, call, keys),
  aggregate: (builder, { name, separator, distinct }, key) =>
    invoke('term_aggregate', builder, name, [builder.bind(separator), builder.bind(Number(distinct)), key]),
  sortKey,
  sortsEarly: true,
  mayView: (pid) => `may_view(${pid})`,
  pidInKey: (key) => `substr(${key}, 14, instr(substr(${key}, 14) || '/', '/') - 1)`,

  // The plus keeps SQLite from choosing an index by this test.
  matches: (builder, column, pattern) => `+${column} GLOB ${builder.bind(toGlob(pattern))}`,
  numbers: (json) => `json_each(${json})`,
  indexedWord: (word) => word,
};
