// What goes wrong around a move: stray writes, late requests, rot, and objects that Fedora 3 holds but would not take.
import http from 'node:http';
import { afterAll, afterEach, describe, expect, test } from 'vitest';
import { fedora3, migrate, serverOf, useFedora3, verify } from '../support/cutover.ts';
import { objectUrl, putBinary } from '../support/fedora4.ts';
import { binaryContent, datastream, foxml, history, rels, version } from '../support/foxml.ts';
import { listen } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';
import { startRelay } from '../support/relay.ts';

const old = useFedora3('odd');
let fedora4;
const proxy = useProxy({}, async (root) => {
  fedora4 = await startRelay(root);
  return { ...old.options, fedora4: fedora4.url };
});
afterAll(() => fedora4.close());
afterEach(() => {
  [old.relay.fault, fedora4.fault] = [];
});

const ingest = (pid, ...more) => fedora3.ingest(pid, foxml(pid, history('TEXT', 'old', 'new'), ...more));
async function moved(pid, ...more) {
  await ingest(pid, ...more);
  expect((await migrate(proxy, [pid])).code).toBe(0);
}
const reportOn = async (pid) => (await verify(proxy, [pid])).of[pid];
const addToOriginal = (pid, id, query, body, type = 'text/plain') =>
  fedora3.must('POST', `/objects/${pid}/datastreams/${id}?${query}`, body && { type, body });

describe('a move', () => {
  test('does not serve the copy of an object of which the index had not heard', async () => {
    await ingest('odd:unheard');
    let write;
    fedora4.fault = async ({ method, url }) => {
      const isComparing = method === 'GET' && url.endsWith('odd_unheard/TEXT');
      if (write || !isComparing) return;
      write = proxy.write('odd:unheard', 'TEXT', 'meanwhile');
      await write;
    };
    await migrate(proxy, ['odd:unheard']);
    expect(await fedora3.text('/objects/odd:unheard/datastreams/TEXT/content')).toBe('meanwhile');
    expect(await proxy.content('odd:unheard', 'TEXT')).toBe('meanwhile');
  });

  test('is not completed by a mark that lands after a later write', async () => {
    await ingest('odd:late');
    let marks = 0;
    fedora4.fault = ({ method, url }) => {
      if (method === 'PUT' && /cutover.*odd_late/.test(url)) marks++;
      return marks === 2 && /fcr:(commit|rollback)/.test(url) ? (url.includes('commit') ? 'late' : 'reset') : undefined;
    };
    expect((await migrate(proxy, ['odd:late'])).code).toBe(1);
    fedora4.fault = undefined;
    await proxy.write('odd:late', 'TEXT', 'acknowledged');
    // The commit was sent again when its connection closed.
    expect(await fedora4.deliverLate()).toEqual([410, 410]);
    await proxy.rebuild();
    expect(await proxy.content('odd:late', 'TEXT')).toBe('acknowledged');
  });

  test('leaves a copy that is not served even if its original and the catalog are lost', async () => {
    await fedora3.must('DELETE', '/objects/odd:late');
    await proxy.rebuild();
    expect(await proxy.statusOf('odd:late')).toBe(404);
  });

  test('takes a datastream whose id is that of a version', async () => {
    await ingest('odd:twice');
    await proxy.write('odd:twice', 'TEXT.0', 'namesake');
    expect((await migrate(proxy, ['odd:twice'])).code).toBe(0);
    expect([await proxy.content('odd:twice', 'TEXT.0'), await proxy.content('odd:twice', 'TEXT')]).toEqual([
      'namesake',
      'new',
    ]);
  });
});

describe('verify', () => {
  test('takes an export that is ingested after a purge for another object', async () => {
    await moved('odd:again');
    const body = (await proxy.text('/objects/odd:again/export?context=archive')).replace('TEXT.0', 'TEXT.9');
    await proxy.must('DELETE', '/objects/odd:again');
    await proxy.must('POST', '/objects/odd:again', { type: 'text/xml', body });
    expect((await reportOn('odd:again')).outcome).toBe('new');
  });

  test('tells of bytes that were replaced in an object with no original', async () => {
    await putBinary(`${objectUrl(proxy.root, 'odd:again')}/TEXT`, 'now');
    expect((await reportOn('odd:again')).findings).toEqual([
      { kind: 'note', datastream: 'TEXT', text: expect.stringContaining('changed in the store') },
    ]);
  });

  test('fails if RELS-EXT is overwritten, though it keeps no versions', async () => {
    await ingest('odd:rels');
    const type = 'application/rdf+xml';
    await addToOriginal('odd:rels', 'RELS-EXT', 'controlGroup=M&versionable=false', rels('odd:rels', ''), type);
    await migrate(proxy, ['odd:rels']);
    await putBinary(`${objectUrl(proxy.root, 'odd:rels')}/RELS-EXT`, `${rels('odd:rels', '')} `, type);
    expect((await reportOn('odd:rels')).findings).toContainEqual(
      expect.objectContaining({ kind: 'damage', datastream: 'RELS-EXT' }),
    );
  });

  test('accounts for a version that became the current one and was then replaced', async () => {
    await moved('odd:replaced');
    await proxy.must('PUT', '/objects/odd:replaced/datastreams/TEXT?versionable=false');
    await proxy.must('DELETE', '/objects/odd:replaced/datastreams/TEXT?startDT=2011-06-01');
    await proxy.write('odd:replaced', 'TEXT', 'third');
    expect((await reportOn('odd:replaced')).outcome).toBe('edited');
  });

  test('passes over an object that is purged before its turn', async () => {
    await proxy.must('POST', '/objects/oddnew:1');
    await proxy.must('POST', '/objects/oddnew:2');
    let purge;
    fedora4.fault = async ({ url }) => {
      if (!/cutover.*oddnew_1/.test(url)) return;
      purge ??= proxy.must('DELETE', '/objects/oddnew:2');
      await purge;
    };
    const { code, report } = await verify(proxy, '--namespace', 'oddnew', '--concurrency', '1');
    expect([code, report.counts]).toEqual([0, { new: 1 }]);
  });
});

describe('a move back', () => {
  async function expectToStay(pid, reason) {
    // Fedora 3 shows a size for external content once it has summed it.
    const read = async () => (await fedora3.text(`/objects/${pid}/objectXML`)).replace(/ SIZE="\d+"/g, '');
    const original = await read();
    expect((await migrate(proxy, [pid], '--back')).stdout).toMatch(reason);
    expect([await serverOf(proxy, pid), await read()]).toEqual(['Fedora 4', original]);
  }

  test.each([
    ['label', (pid) => proxy.must('PUT', `/objects/${pid}?label=Edited`)],
    ['relationship', (pid) => proxy.relate('POST', pid, 'rel:isPartOf', 'odd:whole')],
  ])('does not drop a new %s because the original was written later', async (name, edit) => {
    await moved(`odd:${name}`);
    await edit(`odd:${name}`);
    await addToOriginal(`odd:${name}`, 'STRAY', 'controlGroup=M', 'stray');
    await expectToStay(`odd:${name}`, /lacks something that its original has/);
  });

  test('keeps an original that Fedora 3 would not take again for its ids', async () => {
    await proxy.must('PUT', '/objects/odd:twice?label=Edited');
    await expectToStay('odd:twice', /TEXT.0 is the id of two/);
  });

  test('keeps an original that Fedora 3 would not take again for a checksum', async () => {
    let text = 'at first';
    const origin = await listen(http.createServer((_, response) => response.end(text)));
    await ingest('odd:summed');
    await addToOriginal(
      'odd:summed',
      'FAR',
      `controlGroup=E&mimeType=text/plain&checksumType=MD5&dsLocation=${origin.url}/a`,
    );
    await migrate(proxy, ['odd:summed']);
    await proxy.must('PUT', '/objects/odd:summed?label=Edited');
    text = 'later on';
    await expectToStay('odd:summed', /FAR.0 does not have its recorded checksum/);
    text = 'at first';
    expect((await migrate(proxy, ['odd:summed'], '--back')).code).toBe(0);
    await origin.close();
  });

  test('returns inline XML whose own checksum Fedora 3 refuses', async () => {
    await ingest('odd:inline', datastream('MORE', 'M', version('MORE.0', binaryContent('more'))));
    const xml = '<a><!-- c --><![CDATA[<x]]> <b/></a>';
    await addToOriginal('odd:inline', 'XML', 'controlGroup=X&checksumType=MD5', xml, 'text/xml');
    await migrate(proxy, ['odd:inline']);
    await proxy.must('PUT', '/objects/odd:inline?label=Edited');
    expect((await migrate(proxy, ['odd:inline'], '--back')).stdout).toContain('Moved to Fedora 3: 1.');
    expect(await fedora3.text('/objects/odd:inline/datastreams/XML?format=xml')).toMatch(/dsChecksum>[\da-f]{32}</);
  });

  test('does not bring back what was purged while Fedora 3 was switched off', async () => {
    await moved('odd:withdrawn');
    const { options } = proxy;
    await proxy.restart({ fedora3: undefined });
    await proxy.must('DELETE', '/objects/odd:withdrawn');
    await proxy.restart(options);
    expect((await reportOn('odd:withdrawn')).outcome).toBe('purged');
    await migrate(proxy, ['odd:withdrawn'], '--back');
    expect(await proxy.statusOf('odd:withdrawn')).toBe(404);
  });
});
