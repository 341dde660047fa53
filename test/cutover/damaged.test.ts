// A Fedora 3 whose files have aged: sizes that lie, rotten and lost content, cut FOXML, and a policy that locks us out.
import { afterAll, afterEach, beforeAll, describe, expect, inject, test } from 'vitest';
import { damage, untilDamageShows } from '../../server/demo/damage.ts';
import { markPath } from '../../translators/ldp/paths.ts';
import { fedora3, migrate, serverOf, useFedora3, verify } from '../support/cutover.ts';
import { binaryContent, datastream, foxml, version, xmlContent } from '../support/foxml.ts';
import { must, valuesOf } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';

const TEXT = `<a>${'0123456789'.repeat(799)}abc</a>`;
const DC = '<dc xmlns="http://www.openarchives.org/OAI/2.0/oai_dc/"/>';
const XACML = 'urn:oasis:names:tc:xacml:1.0';
const STRING = 'DataType="http://www.w3.org/2001/XMLSchema#string"';
const LOCK = `<Policy xmlns="${XACML}:policy" PolicyId="p" RuleCombiningAlgId="${XACML}:rule-combining-algorithm:first-applicable"><Target><Subjects><AnySubject/></Subjects><Resources><AnyResource/></Resources><Actions><AnyAction/></Actions></Target><Rule RuleId="r" Effect="Deny"><Condition FunctionId="${XACML}:function:string-is-in"><AttributeValue ${STRING}>urn:fedora:names:fedora:2.1:action:id-getObjectXML</AttributeValue><ActionAttributeDesignator AttributeId="urn:fedora:names:fedora:2.1:action:id" ${STRING}/></Condition></Rule></Policy>`;

const restores = [];
const spoil = async (name, change) => void restores.push(await damage(inject('fedora3Home'), name, change));
const restoreAll = () => Promise.all(restores.splice(0).map((restore) => restore()));
const stating = (size) => (text) => text.replace('SIZE="8000"', `SIZE="${size}"`);

async function ingest(pid, checksumType = 'DISABLED', ...more) {
  await fedora3.ingest(pid, foxml(pid, ...more));
  const path = `/objects/${pid}/datastreams/OBJ?controlGroup=M&checksumType=${checksumType}`;
  await fedora3.must('POST', path, { type: 'text/xml', body: TEXT });
}

describe('content that disagrees with its FOXML', () => {
  const old = useFedora3('aged');
  const WHOLE = ['aged:short', 'aged:short-unsummed', 'aged:long', 'aged:unstated'];
  const proxy = useProxy({}, async () => {
    for (const name of ['short', 'long', 'rotten', 'later']) await ingest(`aged:${name}`, 'MD5');
    for (const name of ['short-unsummed', 'unstated', 'cut', 'lost', 'sound']) await ingest(`aged:${name}`);
    for (const name of ['short', 'short-unsummed']) await spoil(`aged:${name}`, stating(100));
    await spoil('aged:long', stating(9000));
    await spoil('aged:unstated', stating(0));
    await spoil('aged:rotten/OBJ/OBJ.0', (text) => text.replace('abc', 'abd'));
    await spoil('aged:cut/OBJ/OBJ.0', (text) => text.slice(0, 4096));
    await spoil('aged:lost/OBJ/OBJ.0', () => undefined);
    await untilDamageShows();
    return old.options;
  });
  afterEach(() => {
    old.relay.fault = undefined;
  });
  afterAll(restoreAll);

  test('is moved whole, whatever size is stated', async () => {
    expect(await fedora3.text('/objects/aged:short/datastreams/OBJ/content')).toHaveLength(100);
    const { code, stdout } = await migrate(proxy, WHOLE);
    expect([code, stdout]).toEqual([0, expect.stringContaining('has 8000 bytes, and its FOXML states a size of 100')]);
    for (const pid of WHOLE)
      expect([await serverOf(proxy, pid), await proxy.content(pid, 'OBJ')]).toEqual(['Fedora 4', TEXT]);
    expect((await verify(proxy, WHOLE)).report.counts).toEqual({ identical: 4 });
  });

  test('fails if one route cuts it without a sign, or if it is gone', async () => {
    old.relay.fault = ({ url }) => (url.includes('/get/aged:sound/OBJ') ? 'page' : undefined);
    const { code, stdout } = await migrate(proxy, ['aged:sound', 'aged:lost']);
    expect(stdout).toMatch(/aged:sound failed: Fedora 3 gave OBJ.0 first as 41 bytes .* then as 8000 bytes/);
    expect([code, stdout]).toEqual([1, expect.stringMatching(/aged:lost failed: .*OBJ/)]);
  });

  test('comes by another route where one is closed', async () => {
    old.relay.fault = ({ url }) => (url.includes('/get/') ? 403 : undefined);
    expect((await migrate(proxy, ['aged:sound'])).code).toBe(0);
    expect(await proxy.content('aged:sound', 'OBJ')).toBe(TEXT);
  });

  test('is corrupt until it is accepted by name, which outlasts the catalog', async () => {
    const pids = ['aged:cut', 'aged:rotten'];
    const refused = await migrate(proxy, pids, '--accept', 'aged:rotten/OBJ/OBJ.1', 'aged:cu');
    expect([refused.code, refused.stdout]).toEqual([1, expect.stringContaining('Corrupt, and left in Fedora 3: 2.')]);
    expect(await verify(proxy, pids)).toMatchObject({ code: 1, report: { counts: { corrupt: 2 } } });
    expect((await migrate(proxy, pids, '--accept', 'aged:rotten/OBJ/OBJ.0', 'aged:cut')).code).toBe(0);
    expect(JSON.parse((await must('GET', markPath(proxy.root, 'aged:cut'))).text).accepted).toEqual(['OBJ/OBJ.0']);
    await proxy.rebuild();
    const { code, csv, stdout } = await verify(proxy, pids);
    expect(stdout).toContain('with damage that was accepted: 2.');
    expect([code, csv]).toEqual([0, expect.stringContaining('MD5 checksum. The operator has accepted that')]);
    expect((await migrate(proxy, pids, '--accept', 'rotten')).stderr).toContain('accept must be PID');
  });

  test('verify notices a copy that was cut when it was made', async () => {
    const path = '/objects/aged:later/datastreams/OBJ/content';
    const unsummed = (text) => stating(100)(text).replace(/<foxml:contentDigest[^>]*MD5[^>]*>/, '');
    await spoil('aged:later', unsummed);
    const restore = await damage(inject('fedora3Home'), 'aged:later/OBJ/OBJ.0', (text) => text.slice(0, 100));
    await untilDamageShows();
    expect((await migrate(proxy, ['aged:later'])).code).toBe(0);
    await restore();
    expect(await proxy.text(path)).toBe(await fedora3.text(path));
    expect(await verify(proxy, ['aged:later'])).toMatchObject({ code: 1, report: { counts: { damaged: 1 } } });
  });

  test('a move carries the PID counter over', async () => {
    const mint = async (server) =>
      valuesOf((await server.must('POST', '/objects/nextPID?namespace=aged&format=xml')).text, 'pid');
    const [last] = await mint(fedora3);
    expect((await migrate(proxy, '--namespace', 'aged')).stdout).toContain(
      'PID counters carried over from Fedora 3: 1.',
    );
    await proxy.stop();
    proxy.options = {};
    await proxy.rebuild();
    expect(await mint(proxy)).toEqual([`aged:${Number(last.split(':')[1]) + 2}`]);
  });
});

describe('objects that cannot be read', () => {
  const old = useFedora3('bad');
  const BAD = ['bad:cut', 'bad:dc', 'bad:gone', 'bad:locked'];
  const listings = () => old.relay.requests.filter((request) => /query=pid(~|%7E)/.test(request));
  beforeAll(async () => {
    for (const name of ['good', 'cut', 'gone']) await ingest(`bad:${name}`);
    await ingest('bad:dc', 'MD5', datastream('DC', 'M', version('DC.0', binaryContent(DC))));
    await ingest(
      'bad:locked',
      'MD5',
      datastream('POLICY', 'X', version('POLICY.0', xmlContent(LOCK))).replace('text/plain', 'text/xml'),
    );
    await spoil('bad:cut', (text) => text.slice(0, 300));
    await spoil('bad:gone', () => undefined);
    await spoil('bad:dc/DC/DC.0', () => undefined);
    await untilDamageShows();
  });
  const proxy = useProxy({ maxAge: 1 }, () => old.options);
  afterAll(restoreAll);

  test('are named, and stop neither the start nor the searches', async () => {
    const named = proxy.logs.filter(({ msg }) => msg.includes('cannot be read')).map(({ pid }) => pid);
    expect(named.sort()).toEqual(BAD);
    expect(valuesOf(await proxy.text('/objects?pid=true&resultFormat=xml&query=pid~bad:*'), 'pid')).toEqual([
      'bad:good',
    ]);
    const { cutover } = JSON.parse(await proxy.text('/admin/status?format=json'));
    expect([cutover.failures.map(({ pid }) => pid), cutover.progress.failed]).toEqual([BAD, 4]);
    expect((await proxy.send('GET', '/objects/bad:gone', { user: null })).status).toBe(502);
  });

  test('count as failed while the rest move, and no search of Fedora 3 ever meets one', async () => {
    const { code, stdout } = await migrate(proxy, '--namespace', 'bad');
    expect([code, stdout]).toEqual([
      1,
      expect.stringContaining('Moved to Fedora 4: 1. There already: 0. Failed, and left in Fedora 3: 4.'),
    ]);
    expect(await verify(proxy, '--namespace', 'bad')).toMatchObject({
      code: 1,
      report: { counts: { identical: 1, failed: 4 } },
    });
    expect([listings(), proxy.logs.filter(({ msg }) => msg.includes('search fails'))]).toEqual([[], []]);
  });

  test('without a resource index the search is tried once, and the gap is told', async () => {
    old.relay.fault = ({ url }) => (url.includes('/risearch') ? 500 : undefined);
    await proxy.rebuild();
    for (const run of [await migrate(proxy, '--namespace', 'bad'), await verify(proxy, '--namespace', 'bad')])
      expect([run.code, run.stdout]).toEqual([
        1,
        expect.stringMatching(/objects that were not seen.*not asked again before/),
      ]);
    expect(listings().filter((request) => !request.includes('sessionToken'))).toHaveLength(1);
    old.relay.fault = undefined;
  });

  test('move once they are repaired', async () => {
    await proxy.rebuild();
    await restoreAll();
    await fedora3.must('DELETE', '/objects/bad:locked/datastreams/POLICY');
    expect((await migrate(proxy, '--namespace', 'bad')).stdout).toMatch(/^PID counters.*\nMoved to Fedora 4: 4\./);
    expect(await verify(proxy, '--namespace', 'bad')).toMatchObject({ code: 0, report: { counts: { identical: 5 } } });
  });
});

describe('external content', () => {
  const old = useFedora3('far');
  const proxy = useProxy({ fetchHosts: '127.0.0.1 localhost' }, () => old.options);

  test('is named if it will stop working, before the move and after it', async () => {
    const { port } = new URL(inject('fedora3'));
    const locations = {
      ALIAS: ['E', `http://127.0.0.1:${port}/fedora/get/far:1/DC`],
      FILE: ['E', 'file:///nowhere/scan.tif'],
      REDIRECT: ['R', `http://127.0.0.1:${port}/fedora/get/far:1/DC`],
      SERVICE: ['E', 'http://local.fedora.server/saxon/style.xsl'],
      UNLISTED: ['E', 'http://images.invalid/scan.tif'],
      OWN: ['E', 'http://local.fedora.server/fedora/get/far:1/DC'],
      LINK: ['R', 'http://images.invalid/scan.tif'],
    };
    const streams = Object.entries(locations).map(([id, [group, url]]) =>
      datastream(id, group, version(`${id}.0`, `<foxml:contentLocation TYPE="URL" REF="${url}"/>`)),
    );
    await fedora3.ingest('far:1', foxml('far:1', ...streams));
    for (const job of [verify, migrate, verify]) {
      const { code, stdout } = await job(proxy, ['far:1']);
      const named = [...stdout.matchAll(/^far:1\/(\w+),.* will not be served/gm)].map(([, id]) => id);
      expect([code, named.sort()]).toEqual([0, ['ALIAS', 'FILE', 'REDIRECT', 'SERVICE', 'UNLISTED']]);
    }
  });
});
