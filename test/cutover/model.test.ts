// Makes the same random calls of the proxy and of a real Fedora 3.8.1, and compares every answer.
// TEST_SEED is the first seed, and TEST_RUNS the number of sequences.
import { afterAll, expect, inject, onTestFinished, test } from 'vitest';
import { Replay } from '../../server/contract/replay.ts';
import { Target } from '../../server/contract/target.ts';
import { difference } from '../../translators/contract/difference.ts';
import { datastreamReads, objectReads } from '../../translators/contract/reads.ts';
import { rulesFor } from '../../translators/contract/rules.ts';
import { useProxy } from '../support/proxy.ts';
import { Operations, ORIGIN } from './operations.ts';

const FIRST = Number(process.env.TEST_SEED ?? 1);
const SEEDS = Array.from({ length: Number(process.env.TEST_RUNS ?? 3) }, (_, i) => FIRST + i);
const WRITES = 25;
const DATE_OF_WRITE = '(?:^|<dsCreateDate>)(\\d{4}-[\\d-]+T[\\d:.]+Z)';

/** S15 and S16: an emptied property's triple, and the escape for an emoji. */
const allowingFor = (answer) => ({
  ...answer,
  body: answer.body.replace(/^.*model#(label|ownerId)> "" \.\n/gm, '').replaceAll('\\uD83D\\uDE00', '\\U0001F600'),
});

const proxy = useProxy();
const steps = { all: 0, succeeded: 0 };

afterAll(() => console.log(`${steps.all} steps, of which ${steps.succeeded} were successes`));

test.each(SEEDS)('seed %i', async (seed) => {
  const pid = `model:${seed}`;
  const draw = new Operations(pid, seed);
  const open = (url) => Replay.open(new Target(url, { allowWrites: true }), { pids: [pid], origin: ORIGIN });
  const replays = await Promise.all([inject('fedora3'), proxy.url].map(open));
  onTestFinished(() => Promise.all(replays.map((replay) => replay.close())));
  const trail = [];
  const before = { ...steps };

  /** Gives Fedora 3's answer. A write's date is captured, so that each later date is known for whose it is. */
  async function both(request) {
    const name = `d${trail.length}`;
    const capture = request.method === 'GET' ? {} : { [name]: DATE_OF_WRITE };
    const [theirs, ours] = await Promise.all(replays.map((replay) => replay.play({ request, capture })));
    if (request.method !== 'GET')
      trail.push(
        `${name} ${theirs.status} ${request.method} ${request.path} ${JSON.stringify(request.body ?? request.base64 ?? '')}`,
      );
    const rules = rulesFor(request, theirs.status, theirs.headers['content-type']);
    const found = difference(allowingFor(theirs), allowingFor(ours), rules);
    if (found) throw new Error(`${request.method} ${request.path}\n${found}\nafter\n${trail.join('\n')}`);
    if (theirs.body.includes(`{{${name}}}`)) draw.dates.push(name);
    steps.all++;
    if (theirs.status < 400) steps.succeeded++;
    return theirs;
  }

  async function noteGroups() {
    const { body } = await both({ method: 'GET', path: `/objects/${pid}/datastreams?format=xml&profiles=true` });
    const found = [...body.matchAll(/dsID="([^"]+)".*?dsControlGroup>(\w)/gs)];
    draw.groups = new Map(found.map(([, id, group]) => [id, group]).sort());
  }

  expect((await both(draw.ingest())).status).toBe(201);
  for (let i = 0; i < WRITES; i++) {
    await noteGroups();
    await both(draw.write());
    for (const read of [draw.read(), draw.read()]) await both(read);
  }

  // What Fedora 4 holds must be enough to give the same answers.
  await proxy.rebuild();
  await noteGroups();
  const reads = [...objectReads(pid), ...[...draw.groups.keys()].flatMap((id) => datastreamReads(pid, id, []))];
  for (const read of reads) await both(read);
  await both({ method: 'GET', path: `/objects/${pid}/export?context=archive` });
  expect(steps.succeeded - before.succeeded).toBeGreaterThan((steps.all - before.all) / 2);
});
