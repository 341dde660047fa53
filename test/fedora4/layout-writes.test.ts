// Migrated objects are edited through the proxy, and native applications must see it in their own terms.
import { describe, expect, test } from 'vitest';
import { loadLayout, optionsFor, patch, putBinary, putContainer, snapshotTexts, valuesAt } from '../support/fedora4.ts';
import { rels } from '../support/foxml.ts';
import { must, send, valuesOf } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';

const useLayout = (layout, more) =>
  useProxy(optionsFor(layout), async (root) => {
    await loadLayout(layout, root);
    await more?.(root);
  });

/** Runs the checks, and again on a catalog that was made afresh, which must give the same answers. */
async function alsoAfterRebuild(proxy, pids, checks) {
  await checks();
  const everything = () => Promise.all(pids.map((pid) => proxy.everythingOf(pid)));
  const before = await everything();
  await proxy.rebuild();
  await checks();
  expect(await everything()).toEqual(before);
}

const PCDM = { label: 'dcterms:title', binary: 'files/content', subject: 'dcterms:subject', stored: 'files/NOTES' };

describe.each([
  {
    layout: 'islandora',
    pid: 'yul:328697',
    path: 'photographs/singer',
    id: 'OBJ',
    label: 'dcterms:title',
    owner: 'premis:hasAgentName',
    subject: 'dc:subject',
  },
  {
    layout: 'unsw',
    pid: 'unsworks:5555',
    path: 'records/thesis',
    id: 'SOURCE02',
    binary: 'converted',
    label: 'dc:title',
    owner: 'http://example.org/ms21#owner',
    subject: 'dc:subject',
  },
  { layout: 'pcdm-nested', pid: 'nested:cover.jpg', path: 'works/raven/genfiles/cover.jpg', id: 'content', ...PCDM },
  { layout: 'pcdm-flat', pid: 'flat:cover.jpg', path: 'genfiles/cover.jpg', id: 'content', ...PCDM },
  {
    layout: 'sufia6',
    pid: 'sufia:5425k968s',
    path: '54/25/k9/68/5425k968s',
    id: 'content',
    label: 'dcterms:title',
    subject: 'dcterms:subject',
  },
])('$layout', ({ layout, pid, path, id, binary = id, stored = 'NOTES', label, owner = 'model:ownerId', subject }) => {
  const foreign = 'INSERT DATA { <> <http://example.org/terms#place> [ <http://example.org/terms#name> "Quay" ] }';
  const proxy = useLayout(layout, (root) => patch(`${root}/${path}`, foreign));

  test('an object is edited in place', async () => {
    const [url, object] = [`${proxy.root}/${path}`, `/objects/${pid}`];
    const old = (await proxy.must('GET', `${object}/datastreams/${id}/content`)).bytes;
    const [oldDate] = valuesOf(await proxy.text(`${object}/datastreams/${id}?format=xml`), 'dsCreateDate');
    const dc = (await proxy.content(pid, 'DC')).replace('</oai_dc:dc>', '<dc:subject>Tides</dc:subject>$&');
    await proxy.must('PUT', `${object}/datastreams/DC`, { type: 'text/xml', body: dc });
    await proxy.must('PUT', `${object}?label=Renamed&ownerId=keeper&state=I`);
    await proxy.must('PUT', `${object}/datastreams/${id}?dsLabel=new.txt`, { type: 'text/plain', body: 'new bytes' });
    await proxy.write(pid, 'NOTES', 'notes');
    await proxy.relate('POST', pid, 'rel:isDerivationOf', 'elsewhere:1');

    await alsoAfterRebuild(proxy, [pid], async () => {
      expect(await proxy.labelOf(pid)).toBe('Renamed');
      expect(await proxy.content(pid, id)).toBe('new bytes');
      expect((await proxy.must('GET', `${object}/datastreams/${id}/content?asOfDateTime=${oldDate}`)).bytes).toEqual(
        old,
      );
      expect(await proxy.content(pid, 'DC')).toContain('Tides');
      expect((await proxy.auditOf(pid)).map(([process]) => process)).toEqual(Array(4).fill('Fedora API-M'));

      expect(await valuesAt(url, label)).toEqual(['Renamed']);
      expect(await valuesAt(url, owner)).toEqual(['keeper']);
      expect(await valuesAt(url, 'access:objState')).toEqual(['Inactive']);
      expect(await valuesAt(url, subject)).toContain('Tides');
      expect(await valuesAt(url, 'rel:isDerivationOf')).toEqual(['info:fedora/elsewhere:1']);
      expect(await valuesAt(url, 'http://example.org/terms#place')).toHaveLength(1);
      expect((await must('GET', `${url}/${binary}`)).text).toBe('new bytes');
      expect((await must('GET', `${url}/${stored}`)).text).toBe('notes');
    });
  });

  test('a datastream is purged, and then the object', async () => {
    const url = `${proxy.root}/${path}`;
    await proxy.must('DELETE', `/objects/${pid}/datastreams/${id}`);
    await alsoAfterRebuild(proxy, [pid], async () => {
      expect(await proxy.datastreamsOf(pid)).not.toContain(id);
      expect((await send('GET', `${url}/${binary}`)).status).toBe(404);
    });
    await proxy.must('DELETE', `/objects/${pid}`);
    await alsoAfterRebuild(proxy, [], async () => {
      expect(await proxy.statusOf(pid)).toBe(404);
      expect((await send('GET', `${url}/${stored}`)).status).toBe(404);
    });
  });
});

describe('nesting and models in islandora', () => {
  const proxy = useLayout('islandora');

  test('a page can be taken out of the book that it lies in', async () => {
    await proxy.relate('DELETE', 'yul:336779', 'rel:isMemberOf', 'yul:336566');
    await proxy.relate('POST', 'yul:336779', 'rel:isMemberOf', 'yul:other');
    await alsoAfterRebuild(proxy, ['yul:336779'], async () => {
      expect(await proxy.related('yul:336779', 'rel:isMemberOf')).toEqual(['yul:other']);
    });
  });

  test("a new model changes the type, and not its members' relationships", async () => {
    const body = rels('yul:F0433', '<model:hasModel rdf:resource="info:fedora/islandora:bookCModel"/>');
    await proxy.must('PUT', '/objects/yul:F0433/datastreams/RELS-EXT', { type: 'text/xml', body });
    await alsoAfterRebuild(proxy, ['yul:F0433', 'yul:328697'], async () => {
      const types = await valuesAt(`${proxy.root}/photographs`, 'rdf:type');
      expect(types.filter((type) => type.includes('islandora'))).toEqual(['http://islandora.ca/ontology/relsext#book']);
      expect(await proxy.related('yul:328697', 'rel:isMemberOfCollection')).toEqual(['yul:F0433']);
    });
  });

  test('purging an object leaves what is nested in it as it was', async () => {
    const before = await proxy.everythingOf('yul:271117');
    for (const pid of ['yul:271119', 'yul:F0375']) await proxy.must('DELETE', `/objects/${pid}`);
    await alsoAfterRebuild(proxy, [], async () => {
      expect(await proxy.statusOf('yul:271119')).toBe(404);
      expect(await proxy.everythingOf('yul:271117')).toEqual(before);
    });
  });
});

describe('links in unsw', () => {
  const cites = (root) => `INSERT DATA { <> dcterms:references <${root}/records/thesis/converted> }`;
  const proxy = useLayout('unsw', async (root) => {
    await patch(`${root}/plans/dunes`, cites(root));
    await putContainer(`${root}/zz-copy`, '<> dc:identifier "unsworks:11" ; dc:title "Copy" ; dc:subject "copied" .');
  });

  test("purging an object keeps others' links to it and to its datastreams", async () => {
    for (const pid of ['unsworks:5555', 'resdatap:1111']) await proxy.must('DELETE', `/objects/${pid}`);
    await alsoAfterRebuild(proxy, [], async () => {
      expect(await proxy.related('resdatam:4444', 'dcterms:references')).toEqual(['unsworks:5555/SOURCE02']);
      expect(await proxy.related('resdatam:4444', 'http://example.org/ms21#reader')).toEqual(['resdatap:1111']);
    });
  });

  test('two containers that claim one PID are reported, and not merged', async () => {
    expect(await proxy.content('unsworks:11', 'DC')).not.toContain('copied');
    const report = proxy.logs.findLast(({ msg }) => msg.startsWith('Several containers'));
    expect(report).toMatchObject({
      pid: 'unsworks:11',
      paths: [expect.stringMatching(/theses$/), expect.stringMatching(/zz-copy$/)],
    });
  });

  test('a title that leaves DC stays as the label', async () => {
    const body = (await proxy.content('unsworks:10', 'DC')).replace('Research outputs', 'Outputs');
    await proxy.must('PUT', '/objects/unsworks:10/datastreams/DC', { type: 'text/xml', body });
    await alsoAfterRebuild(proxy, ['unsworks:10'], async () => {
      expect(await proxy.labelOf('unsworks:10')).toBe('Research outputs');
      expect(await valuesAt(`${proxy.root}/collections/research`, 'dc:title')).toEqual(['Outputs', 'Research outputs']);
    });
  });
});

describe('membership in pcdm', () => {
  const UUID = '0b1c2d3e-0000-4000-8000-123456789abc';
  const proxy = useLayout('pcdm-nested', async (root) => {
    await putContainer(`${root}/works/ode`, '<> a pcdm:Object .');
    const indirect = `<> a ldp:IndirectContainer ; ldp:membershipResource <${root}/works/ode> ; ldp:hasMemberRelation pcdm:hasFile ; ldp:insertedContentRelation ore:proxyFor .`;
    await putContainer(`${root}/works/ode/links`, indirect);
    await putBinary(`${root}/${UUID}`, 'shared');
    await patch(`${root}/${UUID}`, 'INSERT DATA { <> a <http://pcdm.org/use#OriginalFile> }');
    await putContainer(`${root}/works/ode/links/first`, `<> a ore:Proxy ; ore:proxyFor <${root}/${UUID}> .`);
  });

  test('members come and go as proxies', async () => {
    await proxy.relate('POST', 'nested:poe', 'pcdm:hasMember', 'nested:ode');
    await proxy.relate('DELETE', 'nested:poe', 'pcdm:hasMember', 'nested:raven');
    await alsoAfterRebuild(proxy, ['nested:poe'], async () => {
      expect(await proxy.related('nested:poe', 'pcdm:hasMember')).toEqual(['nested:ode']);
      const [member, ...others] = await valuesAt(`${proxy.root}/collections/poe/members`, 'ldp:contains');
      expect([await valuesAt(member, 'ore:proxyFor'), others]).toEqual([[`${proxy.root}/works/ode`], []]);
    });
  });

  test('a member that lies in a direct container is dropped without being deleted', async () => {
    await proxy.relate('DELETE', 'nested:raven', 'pcdm:hasMember', 'nested:cover.jpg');
    await alsoAfterRebuild(proxy, ['nested:raven', 'nested:cover.jpg'], async () => {
      expect(await proxy.related('nested:raven', 'pcdm:hasMember')).toEqual(['nested:raven.pdf']);
    });
  });

  test('a file that lies elsewhere is read, versioned and let go of', async () => {
    expect(await proxy.content('nested:ode', 'content')).toBe('shared');
    await proxy.write('nested:ode', 'content', 'revised');
    await alsoAfterRebuild(proxy, ['nested:ode'], async () => {
      expect(await snapshotTexts(`${proxy.root}/${UUID}`)).toEqual(['shared']);
    });
    await proxy.must('DELETE', '/objects/nested:ode/datastreams/content');
    await alsoAfterRebuild(proxy, ['nested:ode'], async () => {
      expect(await proxy.datastreamsOf('nested:ode')).not.toContain('content');
      expect((await must('GET', `${proxy.root}/${UUID}`)).text).toBe('revised');
    });
  });

  test('an object keeps the type that makes it one', async () => {
    const body = rels('nested:ode', '');
    await proxy.must('PUT', '/objects/nested:ode/datastreams/RELS-EXT', { type: 'text/xml', body });
    expect(await valuesAt(`${proxy.root}/works/ode`, 'rdf:type')).toContain('http://pcdm.org/models#Object');
  });

  test('purging a work leaves its generic files', async () => {
    const before = await proxy.everythingOf('nested:raven.pdf');
    await proxy.must('DELETE', '/objects/nested:raven');
    await alsoAfterRebuild(proxy, [], async () => {
      expect(await proxy.statusOf('nested:raven')).toBe(404);
      expect(await proxy.everythingOf('nested:raven.pdf')).toEqual(before);
    });
  });
});

describe('classes and links in sufia6', () => {
  const proxy = useLayout('sufia6');

  test('a model is written as its class, and a relationship as a link', async () => {
    const properties =
      '<model:hasModel rdf:resource="info:fedora/afmodel:My_Batch"/><rel:isPartOf rdf:resource="info:fedora/sufia:x346d4165"/>';
    await proxy.must('PUT', '/objects/sufia:rb68xc09k/datastreams/RELS-EXT', {
      type: 'text/xml',
      body: rels('sufia:rb68xc09k', properties),
    });
    const url = `${proxy.root}/rb/68/xc/09/rb68xc09k`;
    await alsoAfterRebuild(proxy, ['sufia:rb68xc09k'], async () => {
      expect(await valuesAt(url, 'model:hasModel')).toEqual(['My::Batch']);
      expect(await valuesAt(url, 'rel:isPartOf')).toEqual([`${proxy.root}/x3/46/d4/16/x346d4165`]);
    });
  });
});
