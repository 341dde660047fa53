// Generates small graphs, and queries that are likely to match them.
import fc from 'fast-check';
import { NS } from '../../translators/model/vocabulary.ts';

export const PIDS = ['gen:a', 'gen:b', 'gen:c', 'gen:d', 'gen:e'];
export const TERMS = 'urn:gen:';

const pick = fc.constantFrom;
const spaced = (...parts) =>
  fc.tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part))).map((all) => all.join(' '));
const list = (item, separator, maxLength = 3) =>
  fc.array(item, { minLength: 1, maxLength }).map((items) => items.join(separator));
const maybe = (item) => fc.oneof(fc.constant(''), item);
const often = (weight, arbitrary) => ({ weight, arbitrary });

const TEXTS = ['apple', 'Zebra', 'pear tree', '10', '9', 'é'];
const DATES = ['2019-05-01T00:00:00Z', '2020-01-01T12:00:00Z', '2021-03-04T05:06:07.5Z'];
const link = pick(...PIDS).map((pid) => ({ uri: `info:fedora/${pid}` }));
const VALUES = {
  p: link,
  q: link,
  text: fc.oneof(
    often(
      5,
      pick(...TEXTS).map((text) => ({ text })),
    ),
    fc.constant({ text: 'poire', language: 'fr' }),
  ),
  n: pick('1', '2', '10', '-3').map((text) => ({ text, datatype: `${NS.xsd}int` })),
  day: pick(...DATES).map((text) => ({ text, datatype: `${NS.xsd}dateTime` })),
};

const relation = fc.oneof(...Object.entries(VALUES).map(([name, value]) => value.map((term) => [TERMS + name, term])));
/** For each of PIDS, pairs of predicate and term. */
export const graphs = fc.tuple(
  ...PIDS.map(() => fc.uniqueArray(relation, { minLength: 3, maxLength: 8, selector: (pair) => JSON.stringify(pair) })),
);

const node = pick(...PIDS.map((pid) => `<info:fedora/${pid}>`));
const edge = pick(`<${TERMS}p>`, `<${TERMS}q>`);
const text = pick(...TEXTS.map((each) => `'${each}'`));
const date = pick(...DATES.map((each) => `'${each}'^^<${NS.xsd}dateTime>`));
const comparison = pick('=', '!=', '<', '>', '<=', '>=');

/** A variable's name says what it holds: a, b and c nodes, t text, n a number and d a date. */
function triplePatterns(sigil) {
  const nodeVariable = pick(...[...'aabc'].map((name) => sigil + name));
  const end = fc.oneof(often(4, nodeVariable), node);
  const triple = fc.oneof(
    often(3, spaced(nodeVariable, edge, end)),
    spaced(node, edge, nodeVariable),
    often(2, spaced(nodeVariable, `<${TERMS}text>`, fc.oneof(often(4, fc.constant(`${sigil}t`)), text))),
    spaced(nodeVariable, `<${TERMS}n> ${sigil}n`),
    spaced(nodeVariable, `<${TERMS}day> ${sigil}d`),
  );
  return { nodeVariable, end, triple };
}

const { nodeVariable, end, triple } = triplePatterns('?');
const variable = pick('?a', '?b', '?c', '?t', '?n', '?d');

const basicTest = fc.oneof(
  spaced(pick('bound(', '!bound(', 'isLiteral(', 'isIRI('), variable, ')'),
  spaced(nodeVariable, pick('=', '!='), end),
  spaced('sameTerm(', nodeVariable, ',', end, ')'),
  spaced('?t', pick('=', '!='), text),
  spaced('?n', comparison, pick('1', '2', '5')),
  spaced('?d', comparison, date),
  spaced('regex(str(', pick('?t', '?a'), '),', pick("'^[a-p]'", "'E', 'i'", "':[ab]$'"), ')'),
  fc.constant("lang(?t) = 'fr'"),
);
const logic = (test) => [spaced('(', test, pick('&&', '||'), test, ')'), spaced('!(', test, ')')];

const value = fc.oneof(
  variable,
  spaced('?n', pick('+', '*', '-', '/'), pick('2', '?n', '0', '1.5')),
  spaced(pick('STR(', 'UCASE(', 'STRLEN(', 'LANG(', 'ENCODE_FOR_URI(', 'xsd:integer('), '?t )'),
  spaced(
    pick('ABS(?n)', 'YEAR(?d)', 'SUBSTR(?t, 2, 3)', "CONCAT(?t, '!')", "REPLACE(?t, 'p+', '[$0]')", 'IRI(STR(?a))'),
  ),
  spaced(pick('STRBEFORE(', 'STRAFTER(', 'CONTAINS(', 'STRSTARTS('), "?t, 'p')"),
  spaced('COALESCE(', variable, ',', fc.oneof(variable, text), ')'),
  spaced('IF(', basicTest, ',', variable, ',', text, ')'),
);

const { path } = fc.letrec((tie) => ({
  path: fc.oneof(
    { maxDepth: 2 },
    edge,
    spaced('(', tie('path'), pick(')+', ')*', ')?')),
    spaced('(', tie('path'), '/', tie('path'), ')'),
    spaced('(^', edge, ')'),
    spaced(`(<${TERMS}p> | ^<${TERMS}q>)+`),
  ),
}));

const { group: fullGroup } = fc.letrec((tie) => ({
  group: spaced(
    '{',
    fc.oneof(often(5, spaced(triple, '.')), tie('part')),
    fc.array(tie('part'), { maxLength: 2 }).map((all) => all.join(' ')),
    '}',
  ),
  test: fc.oneof(
    { maxDepth: 2 },
    often(4, basicTest),
    ...logic(tie('test')),
    spaced(nodeVariable, pick('IN (', 'NOT IN ('), list(node, ','), ')'),
    spaced(pick('EXISTS {', 'NOT EXISTS {'), list(triple, ' . ', 2), maybe(spaced('FILTER(', basicTest, ')')), '}'),
  ),
  part: fc.oneof(
    { maxDepth: 2 },
    often(3, spaced(triple, '.')),
    often(3, spaced('OPTIONAL', tie('group'))),
    often(2, spaced(tie('group'), 'UNION', tie('group'))),
    often(2, spaced('FILTER(', tie('test'), ')')),
    spaced('MINUS', tie('group')),
    tie('group'),
    spaced(nodeVariable, `<${TERMS}p> [] .`, nodeVariable, path, end, '.').map((all) =>
      all.replace(/^(\S+)( \S+ \S+ \.) \S+/, '$1$2 $1'),
    ),
    spaced(
      'VALUES (?a ?t) {',
      list(spaced('(', fc.oneof(node, pick('UNDEF')), fc.oneof(text, pick('UNDEF', "'new'")), ')'), ' '),
      '}',
    ),
    spaced('{', triple, 'BIND(', value, 'AS ?v) }'),
    spaced('{ SELECT', maybe(pick('DISTINCT')), '?a ?t', tie('group'), '}'),
    spaced('{ SELECT ?a', tie('group'), 'ORDER BY', pick('?a', 'DESC(?a)'), 'LIMIT 2 }'),
    spaced('{ SELECT ?a (COUNT(*) AS ?k)', tie('group'), 'GROUP BY ?a }'),
  ),
}));

const aggregate = fc.oneof(
  spaced('COUNT(', maybe(pick('DISTINCT')), variable, ')'),
  spaced(pick('COUNT(*)', 'SUM(COALESCE(?n, 0))', 'AVG(COALESCE(?n, 1))', 'SUM(DISTINCT COALESCE(?n, 0))', 'SUM(?n)')),
  spaced(pick('MIN(', 'MAX('), pick("COALESCE(STR(?t), '')", 'COALESCE(?n, 0)'), ')'),
);

/** SPARQL 1.1. Where a query is ordered, its keys decide the whole order. */
export const standardQueries = fc.oneof(
  often(4, spaced('SELECT', maybe(pick('DISTINCT')), '?a ?b ?c ?t ?n ?d ?v ?k', fullGroup)),
  spaced('SELECT ?a (', value, 'AS ?x)', fullGroup),
  spaced('SELECT ?a (', aggregate, 'AS ?x)', fullGroup, 'GROUP BY ?a', maybe(pick('HAVING (COUNT(*) > 1)'))),
  spaced('SELECT (', aggregate, 'AS ?x)', fullGroup),
  spaced(
    'SELECT',
    maybe(pick('DISTINCT')),
    '?a ?n',
    fullGroup,
    'ORDER BY',
    pick('DESC(?n)', '(0 - ?n)', '?d', 'STRLEN(?t)'),
    '?a ?n',
    maybe(pick('LIMIT 3 OFFSET 1')),
  ),
  spaced('CONSTRUCT { ?a <urn:made> ?t . ?t <urn:made> ?b . ?b <urn:made> 1 }', fullGroup),
  spaced('ASK', fullGroup),
);

const { test: mulgaraTest } = fc.letrec((tie) => ({
  test: fc.oneof({ maxDepth: 2 }, often(3, basicTest), ...logic(tie('test'))),
}));
const triples = list(triple, ' . ', 2);
const alternatives = spaced('{', triples, '} UNION {', triples, '}');
export const LISTING = '# listing\n';

/** As Islandora uses OPTIONAL: joined on a variable that every row has, and adding variables of its own. */
const listing = spaced(
  LISTING,
  '?a',
  edge,
  pick('?b', '?b', '<info:fedora/gen:a>'),
  maybe(spaced(`OPTIONAL { { ?a <${TERMS}text> ?t } UNION { ?a <${TERMS}n> ?n } }`)),
  maybe(spaced('OPTIONAL { ?a', edge, `?c . ?c <${TERMS}day> ?d }`)),
);
const selecting = (where, pattern) => [...new Set(where.match(pattern))].sort();

/** What Mulgara can run. Each query selects some of the variables that its patterns use. */
export const mulgaraSparqlQueries = fc
  .tuple(
    fc.oneof(
      listing,
      spaced(
        fc.oneof(often(3, triples), alternatives, spaced(`?a <${TERMS}p>+`, node)),
        maybe(spaced('.', alternatives)),
        maybe(list(spaced('OPTIONAL {', fc.oneof(triples, alternatives), '}'), ' ', 2)),
      ),
    ),
    maybe(spaced('FILTER(', mulgaraTest, ')')),
    maybe(pick('DISTINCT')),
    fc.integer({ min: 1, max: 4 }),
    pick('', 'ASC', 'DESC'),
  )
  .map(([where, test, distinct, count, direction]) => {
    const names = selecting(where, /\?\w/g).slice(-count);
    const order =
      direction &&
      `ORDER BY ${names
        .toReversed()
        .map((name) => `${direction}(${name})`)
        .join(' ')}`;
    return `SELECT ${distinct} ${names.join(' ')} FROM <#ri> WHERE { ${where} ${test} } ${order}`;
  });

const itql = triplePatterns('$');
const aboutA = itql.triple.filter((each) => each.startsWith('$a'));
const itqlFactor = fc.oneof(
  often(5, itql.triple),
  spaced('(', itql.triple, 'or', list(itql.triple, ' and ', 2), ')'),
  spaced(aboutA, 'minus', fc.oneof(aboutA, spaced('$a <mulgara:is>', node))),
  spaced(aboutA, 'and $a <mulgara:is>', node),
  spaced(`$a <${TERMS}day> $d and $d`, pick('<mulgara:after>', '<mulgara:before>'), date, 'in <#xsd>'),
  spaced(
    pick('walk(', 'trans('),
    fc.oneof(spaced(`$b <${TERMS}p>`, node), spaced(node, `<${TERMS}p> $a`)),
    `and $a <${TERMS}p> $b )`,
  ),
  spaced(`trans( $a <${TERMS}q>`, fc.oneof(pick('$b'), node), ')'),
);

export const itqlQueries = fc
  .tuple(
    list(itqlFactor, ' and '),
    fc.integer({ min: 1, max: 4 }),
    pick('', 'asc', 'desc'),
    pick('', '', 'count', 'subquery'),
  )
  .map(([where, count, direction, nested]) => {
    const names = selecting(where, /\$\w/g).slice(0, count);
    const column = nested && `${nested}(select $z from <#ri> where $z <${TERMS}p> $a)`;
    const order = direction && !nested ? `order by ${names.map((name) => `${name} ${direction}`).join(' ')}` : '';
    return `select ${names.join(' ')} ${column} from <#ri> where ${where} ${order}`;
  });
