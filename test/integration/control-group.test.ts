// /management/control, beyond what can be recorded from Fedora 3.
import { cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, inject, test } from 'vitest';
import { objectUrl, snapshotTexts } from '../support/fedora4.ts';
import { datastream, foxml, version, xmlContent } from '../support/foxml.ts';
import { valuesOf } from '../support/http.ts';
import { FEDORA_HOME, useProxy } from '../support/proxy.ts';
import { startRelay } from '../support/relay.ts';

const HEADER = '<?xml version="1.0" encoding="UTF-8"?>\n';
const DATES = ['2011-01-01T00:00:00.000Z', '2012-01-01T00:00:00.000Z', '2013-01-01T00:00:00.000Z'];
const inline = (n) => `\n<v>${n}</v>\n`;
const convert = (pid, more = '', id = 'MODS') =>
  `/management/control?action=modifyDatastreamControlGroup&controlGroup=M&pid=${pid}&dsID=${id}${more}`;

function ingest(proxy, pid) {
  const versions = DATES.map((date, n) =>
    version(`MODS.${n}`, `<foxml:contentDigest TYPE="MD5"/>${xmlContent(`<v>${n}</v>`)}`, `CREATED="${date}"`),
  );
  return proxy.must('POST', `/objects/${pid}`, {
    type: 'text/xml',
    body: foxml(pid, datastream('MODS', 'X', ...versions)),
  });
}

/** Each version's control group, whether its checksum holds, and its content. */
const versionsOf = (proxy, pid) =>
  Promise.all(
    DATES.map(async (date) => {
      const url = `/objects/${pid}/datastreams/MODS`;
      const profile = await proxy.text(`${url}?format=xml&validateChecksum=true&asOfDateTime=${date}`);
      const facts = ['dsControlGroup', 'dsChecksumValid'].flatMap((name) => valuesOf(profile, name));
      return [...facts, await proxy.text(`${url}/content?asOfDateTime=${date}`)];
    }),
  );
const expected = (group, header = '') => DATES.map((_, n) => [group, 'true', header + inline(n)]);

describe.each(['replaced', 'written'])('with --snapshot %s', (snapshot) => {
  const proxy = useProxy({ snapshot });

  test.each([
    ['kept:1', '', ''],
    ['rewritten:1', '&addXMLHeader=true', HEADER],
  ])(
    'D70: every version of %s has a valid checksum, after later writes and a lost catalog',
    async (pid, flag, header) => {
      await ingest(proxy, pid);
      await proxy.must('GET', convert(pid, flag));
      expect(await versionsOf(proxy, pid)).toEqual(expected('M', header));
      await proxy.write(pid, 'MODS', 'newer');
      await proxy.rebuild();
      expect(await versionsOf(proxy, pid)).toEqual(expected('M', header));
      await proxy.must('DELETE', `/objects/${pid}/datastreams/MODS?startDT=${DATES[2]}`);
      expect(await proxy.content(pid, 'MODS')).toBe(header + inline(1));
      await proxy.write(pid, 'MODS', 'newest');
      expect((await versionsOf(proxy, pid))[1]).toEqual(expected('M', header)[1]);
    },
  );

  test('bytes that were rewritten leave no snapshot behind', async () => {
    await ingest(proxy, 'tidy:1');
    await proxy.must('GET', convert('tidy:1', '&addXMLHeader=true'));
    const texts = await snapshotTexts(`${objectUrl(proxy.root, 'tidy:1')}/MODS`);
    expect(texts.filter((text) => !text.startsWith(HEADER))).toEqual([]);
  });
});

describe('the control URL', () => {
  const fedoraHome = join(inject('scratch'), 'control-home');
  const policies = join(fedoraHome, 'data/fedora-xacml-policies/repository-policies');
  let relay;
  const proxy = useProxy({}, async (root) => {
    relay = await startRelay(root);
    return { fedora4: relay.url };
  });
  afterAll(() => relay.close());

  test('a conversion that cannot be committed changes nothing', async () => {
    await ingest(proxy, 'whole:1');
    relay.fault = ({ url }) => (url.includes('fcr:commit') ? 500 : undefined);
    expect((await proxy.send('GET', convert('whole:1', '&addXMLHeader=true'))).status).toBe(502);
    relay.fault = undefined;
    await proxy.rebuild();
    expect(await versionsOf(proxy, 'whole:1')).toEqual(expected('X'));
    expect(await proxy.auditOf('whole:1')).toEqual([]);
  });

  test('D71: a list goes on past an object that fails, and is then no success', async () => {
    await ingest(proxy, 'listed:2');
    const { status, text } = await proxy.send('GET', convert('listed:1,listed:2'));
    expect([status, text]).toEqual([404, expect.stringMatching(/^listed:1\/MODS: FAILED.*\nlisted:2\/MODS: updated/)]);
    expect(await versionsOf(proxy, 'listed:2')).toEqual(expected('M'));
  });

  test('D71: a file of PIDs and a HEAD are refused', async () => {
    await ingest(proxy, 'head:1');
    expect((await proxy.send('GET', convert('file:///pids.txt'))).text).toContain('reads no list of PIDs from a file');
    expect((await proxy.send('HEAD', convert('head:1'))).status).toBe(400);
    expect(await versionsOf(proxy, 'head:1')).toEqual(expected('X'));
  });

  test('a converted RELS-EXT still gives its relationships, and takes more', async () => {
    await proxy.must('POST', '/objects/rels:1');
    await proxy.relate('POST', 'rels:1', 'rel:isMemberOf', 'rels:a');
    await proxy.must('GET', convert('rels:1', '&addXMLHeader=true&reformat=true', 'RELS-EXT,DC'));
    await proxy.relate('POST', 'rels:1', 'rel:isMemberOf', 'rels:b');
    await proxy.rebuild();
    expect(await proxy.related('rels:1', 'rel:isMemberOf')).toEqual(['rels:a', 'rels:b']);
    expect(await proxy.content('rels:1', 'DC')).toContain(HEADER);
  });

  test('a read-only proxy converts nothing', async () => {
    await ingest(proxy, 'still:1');
    await proxy.restart({ readOnly: true });
    expect((await proxy.send('GET', convert('still:1'))).text).toContain('read-only');
    expect(await versionsOf(proxy, 'still:1')).toEqual(expected('X'));
  });

  test('reloadPolicies answers once they apply, and names one that cannot be read', async () => {
    const [reload, file] = ['/management/control?action=reloadPolicies', join(policies, 'broken.xml')];
    cpSync(FEDORA_HOME, fedoraHome, { recursive: true });
    mkdirSync(policies, { recursive: true });
    await proxy.restart({ readOnly: false, fedoraHome });
    writeFileSync(file, '<Policy');
    expect(await proxy.send('GET', reload)).toMatchObject({ status: 500, text: expect.stringContaining('broken.xml') });
    expect((await proxy.send('GET', '/describe', { user: null })).status).toBe(403);
    rmSync(file);
    await proxy.must('GET', reload);
    expect((await proxy.send('GET', '/describe', { user: null })).status).toBe(200);
  });
});
