// Documents that clients send mean the same however they were saved, and no character is ever guessed at.
import { beforeAll, expect, test } from 'vitest';
import { datastream, foxml, rels, version, xmlContent } from '../support/foxml.ts';
import { useProxy } from '../support/proxy.ts';
import { declared, SAVED_XML } from '../support/saved.ts';
import { policy, rule } from '../support/xacml.ts';

const proxy = useProxy();
const send = (path, body) => proxy.send('POST', `/objects/${path}`, { type: 'text/xml', body });
const DC = '<dc xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>Zoë\nand co</dc:title></dc>';
const object = (pid) => declared(foxml(pid, datastream('DC', 'X', version('DC.0', xmlContent(DC)))));
const STREAMS = {
  'DC?': declared(DC),
  'RELS-EXT?controlGroup=M&versionable=false': declared(rels('saved:1', '<rel:by>Zoë\nand co</rel:by>')),
  'POLICY?controlGroup=X': declared(policy([rule('Permit', { id: 'Zoë' })])),
};

beforeAll(() => send('saved:1'));

// test/unit/saved-files.test.ts tries every way. These show that requests are decoded as files are.
const WAYS = SAVED_XML.filter(([how]) => /CRLF|blank|big-endian|1252/.test(how));

test.each(WAYS.map((way, n) => [...way, `saved:way${n}`]))('D64: %s', async (_how, save, pid) => {
  expect((await send('new', save(object(pid)))).text).toBe(pid);
  for (const [target, text] of Object.entries(STREAMS))
    expect((await send(`saved:1/datastreams/${target}`, save(text))).status).toBe(201);
  for (const each of [pid, 'saved:1']) expect(await proxy.content(each, 'DC')).toContain('>Zoë\nand co<');
  expect(await proxy.related('saved:1', 'rel:by')).toEqual(['Zoë\nand co']);
  expect(await proxy.content('saved:1', 'POLICY')).toContain('RuleId="Zoë"');
});

test('an undeclared legacy encoding is refused, and nothing changes', async () => {
  const before = await proxy.everythingOf('saved:1');
  const targets = Object.entries(STREAMS).map(([target, text]) => [`saved:1/datastreams/${target}`, text]);
  for (const [path, text] of [['new', object('saved:2')], ...targets])
    expect((await send(path, Buffer.from(text, 'latin1'))).text).toContain('not valid UTF-8 (line 2)');
  expect([await proxy.everythingOf('saved:1'), await proxy.statusOf('saved:2')]).toEqual([before, 404]);
});

test('RELS-EXT with an undeclared prefix is refused with the prefix and the line', async () => {
  const text = rels('saved:1', '\r\n\r\n<islandora:isPageOf rdf:resource="info:fedora/a:1"/>');
  const cause = /prefix: \S*islandora\S* \(line 3\)/;
  expect((await send('saved:1/datastreams/RELS-EXT', text)).text).toMatch(cause);
  const inline = datastream('RELS-EXT', 'X', version('RELS-EXT.0', xmlContent(text)));
  expect((await send('new', foxml('saved:3', inline))).text).toMatch(cause);
});
