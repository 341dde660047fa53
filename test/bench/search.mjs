// Compares the cost of searches in a small and a large catalog. Usage: npm run bench:search -- [FOLDER [OBJECTS]]
// A folder that is named is kept, so that the next run need not fill it. Memory is read from /proc, so this needs Linux.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { sha1 } from '../../dist/translators/model/content.js';
import { COLLECTION_SIZE, collectionOf, commonWordOf, fill, pidOf, rareWordOf } from './islandora.mjs';

const [named, large = 500_000] = process.argv.slice(2);
const SIZES = [5000, Number(large)];
const [WARM_UP, ROUNDS] = [100, 500];
const MAIN = join(import.meta.dirname, '../../dist/server/cli/main.js');
// Searches never ask Fedora 4, so a server that is always busy stands in for it.
const FEDORA4 = new URL('http://127.0.0.1:9599/rest');
const SOURCE = `${FEDORA4.href} ${sha1('[]')}`;

const risearch = (parameters) => `/risearch?${new URLSearchParams(parameters)}`;
const findObjects = (query) =>
  `/objects?${new URLSearchParams({ query, pid: true, title: true, resultFormat: 'xml' })}`;

const collectionPage = (n) => `PREFIX isl: <http://islandora.ca/ontology/relsext#>
  SELECT DISTINCT ?item ?title ?model ?owner ?changed FROM <#ri> WHERE {
    ?item ?link <${collectionOf(n)}> ; <fedora-model:label> ?title ; <fedora-model:ownerId> ?owner ;
      <fedora-model:hasModel> ?model ; <fedora-view:lastModifiedDate> ?changed ; <fedora-model:state> <fedora-model:Active> .
    FILTER(sameTerm(?link, <fedora-rels-ext:isMemberOfCollection>) || sameTerm(?link, <fedora-rels-ext:isMemberOf>))
    FILTER(!sameTerm(?model, <info:fedora/fedora-system:FedoraObject-3.0>))
    OPTIONAL {{ ?item isl:isViewableByRole ?role } UNION { ?item isl:isViewableByUser ?user }}
    FILTER((!bound(?role) && !bound(?user)) || ?user = 'anonymous' || ?role = 'anonymous user')
  } ORDER BY ?title OFFSET 20 LIMIT 20`;

/** Each asks about object `n`, and must get that many results in both catalogs. */
const WORKLOAD = [
  {
    name: 'Lookup by subject',
    path: (n) => risearch({ type: 'triples', lang: 'spo', format: 'nt', query: `<info:fedora/${pidOf(n)}> * *` }),
    results: [/#disseminates>/g, 4],
  },
  {
    name: `Page of 20 in a collection of ${COLLECTION_SIZE}`,
    path: (n) => risearch({ lang: 'sparql', query: collectionPage(n) }),
    results: [/<result>/g, 20],
  },
  {
    name: 'findObjects by PID prefix',
    path: (n) => findObjects(`pid~${pidOf(10 + (n % 40))}*`),
    results: [/<pid>/g, 25],
  },
  {
    name: 'findObjects by a rare title word',
    path: (n) => findObjects(`title~${rareWordOf(n)}`),
    results: [/<pid>/g, 10],
  },
  {
    name: 'findObjects by a common title word',
    path: (n) => findObjects(`title~${commonWordOf(n)}`),
    results: [/<pid>/g, 25],
  },
];

async function timed(url, [pattern, count]) {
  const started = performance.now();
  const text = await (await fetch(url)).text();
  const ms = performance.now() - started;
  if (text.match(pattern)?.length !== count)
    throw new Error(`${url} did not give ${count} results: ${text.slice(0, 500)}`);
  return ms;
}

async function start(data) {
  const started = performance.now();
  const flags = ['serve', '--fedora4', FEDORA4.href, '--port', '0', '--data', data, '--query-timeout', '600'];
  const child = spawn(process.execPath, [MAIN, ...flags], { stdio: ['ignore', 'pipe', 'inherit'] });
  const url = await new Promise((resolve, reject) => {
    createInterface(child.stdout).on('line', (line) => line.includes('"Listening"') && resolve(JSON.parse(line).url));
    child.on('exit', () => reject(new Error('The proxy did not start')));
  });
  await timed(url + WORKLOAD[0].path(0), WORKLOAD[0].results);
  return { child, url, startMs: performance.now() - started };
}

/** The peaks of the proxy and its query processes, added up. Pages that they share count once for each. */
function peakMegabytes({ pid }) {
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? [];
  const peak = (id) => Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, 'utf8'))[1]) / 1024;
  return Math.round([pid, ...children].reduce((total, id) => total + peak(id), 0));
}

async function streamEverything(url) {
  const started = performance.now();
  const response = await fetch(
    url + risearch({ type: 'triples', lang: 'spo', format: 'nt', query: '* * *', limit: 2e6 }),
  );
  let bytes = 0;
  for await (const chunk of response.body) bytes += chunk.length;
  return `${Math.round(bytes / 1e6)} MB in ${((performance.now() - started) / 1000).toFixed(1)} s`;
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

const folder = named ?? mkdtempSync(join(tmpdir(), 'fcrepo3-proxy-bench-'));
const standIn = createServer((_, response) => response.writeHead(503).end()).listen(FEDORA4.port, FEDORA4.hostname);
const proxies = [];
try {
  for (const size of SIZES) await fill(join(folder, String(size)), SOURCE, size);
  for (const size of SIZES) proxies.push(await start(join(folder, String(size))));
  const table = {};
  const report = (name, values) => {
    table[name] = Object.fromEntries(
      [...SIZES.map((size) => `${size} objects`), 'ratio'].map((key, i) => [key, values[i] ?? '']),
    );
  };
  for (const { name, path, results } of WORKLOAD) {
    const times = SIZES.map(() => []);
    // The two take turns, so that whatever else the machine does slows both alike.
    for (let round = 0; round < WARM_UP + ROUNDS; round++) {
      for (const [i, { url }] of proxies.entries())
        times[i].push(await timed(url + path((round * 104_729) % SIZES[i]), results));
    }
    const [small, big] = times.map((all) => median(all.slice(WARM_UP)));
    report(
      `${name} (median ms)`,
      [small, big, big / small].map((value) => Number(value.toFixed(2))),
    );
  }
  // Memory is read after many clients at once, and after a long result.
  for (const [i, { url }] of proxies.entries()) {
    const { path, results } = WORKLOAD[1];
    const client = async (_, id) => {
      for (let n = 0; n < 50; n++) await timed(url + path(((id * 50 + n) * 104_729) % SIZES[i]), results);
    };
    await Promise.all(Array.from({ length: 16 }, client));
  }
  const each = async (measure) => {
    const values = [];
    for (const [i, proxy] of proxies.entries()) values.push(await measure(proxy, SIZES[i]));
    return values;
  };
  const countAll = risearch({ type: 'triples', lang: 'spo', format: 'count', query: '* * *' });
  report('Triples', await each(async ({ url }) => Number(await (await fetch(url + countAll)).text())));
  report('Streaming up to 2 million triples', await each(({ url }) => streamEverything(url)));
  report('Start to first answer (ms)', await each(({ startMs }) => Math.round(startMs)));
  report('Peak memory, all processes (MB)', await each(({ child }) => peakMegabytes(child)));
  report(
    'Catalog (MB)',
    await each((_, size) => Math.round(statSync(join(folder, String(size), 'catalog.sqlite')).size / 1e6)),
  );
  console.table(table);
} finally {
  await Promise.all(proxies.map(({ child }) => child.kill() && once(child, 'exit')));
  standIn.close();
  if (!named) rmSync(folder, { recursive: true });
}
