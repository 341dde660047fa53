// Purging the newest version of what the proxy itself reads puts the version before it in force.
import { beforeAll, expect, test } from 'vitest';
import { NS } from '../../translators/model/vocabulary.ts';
import { foxml, history, rels } from '../support/foxml.ts';
import { useProxy } from '../support/proxy.ts';
import { policy, rule } from '../support/xacml.ts';

const proxy = useProxy({ cacheSize: 100 });
const OBJECT = '/objects/undo:1';

const dc = (title) => `<o:dc xmlns:o="${NS.oai_dc}" xmlns:dc="${NS.dc}"><dc:title>${title}</dc:title></o:dc>`;
const memberOf = (pid) => rels('undo:1', `<rel:isMemberOf rdf:resource="info:fedora/${pid}"/>`);
const purgeNewest = (id) => proxy.must('DELETE', `${OBJECT}/datastreams/${id}?startDT=2012-01-01T00:00:00Z`);

beforeAll(async () => {
  const body = foxml(
    'undo:1',
    history('DC', dc('Earlier'), dc('Later')),
    history('RELS-EXT', memberOf('set:earlier'), memberOf('set:later')),
    history('POLICY', policy([rule('Deny')]), policy([rule('Permit')])),
  );
  await proxy.must('POST', OBJECT, { type: 'text/xml', body });
});

test('managed DC', async () => {
  await purgeNewest('DC');
  expect(await proxy.text('/objects?query=pid%3Dundo:1&pid=true&title=true&resultFormat=xml')).toContain('>Earlier<');
});

test('managed RELS-EXT', async () => {
  await purgeNewest('RELS-EXT');
  expect(await proxy.related('undo:1', 'rel:isMemberOf')).toEqual(['set:earlier']);
});

test('managed POLICY', async () => {
  const asVisitor = async () => (await proxy.send('GET', OBJECT, { user: null })).status;
  expect(await asVisitor()).toBe(200);
  await purgeNewest('POLICY');
  expect(await asVisitor()).toBe(401);
});
