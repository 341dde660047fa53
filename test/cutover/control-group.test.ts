// Making inline XML managed while its object is still in Fedora 3.
import { expect, test } from 'vitest';
import { fedora3, migrate, useFedora3, verify } from '../support/cutover.ts';
import { datastream, foxml, version, xmlContent } from '../support/foxml.ts';
import { valuesOf } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';

const old = useFedora3('converted');
const summed = (pid) =>
  foxml(pid, datastream('MODS', 'X', version('MODS.0', `<foxml:contentDigest TYPE="MD5"/>${xmlContent('<mods/>')}`)));
const proxy = useProxy({}, async () => {
  for (const pid of ['converted:1', 'converted:2']) await fedora3.ingest(pid, summed(pid));
  return old.options;
});
const convert = (pid, more = '') =>
  proxy.send(
    'GET',
    `/management/control?action=modifyDatastreamControlGroup&controlGroup=M&dsID=MODS&pid=${pid}${more}`,
  );

async function stateIn(server, pid) {
  const profile = await server.text(`/objects/${pid}/datastreams/MODS?format=xml&validateChecksum=true`);
  return ['dsControlGroup', 'dsChecksumValid'].flatMap((name) => valuesOf(profile, name));
}

test('Fedora 3 makes the change, and the object then moves intact', async () => {
  expect((await convert('converted:1', '&addXMLHeader=true')).status).toBe(200);
  expect(await stateIn(fedora3, 'converted:1')).toEqual(['M', 'true']);
  expect((await migrate(proxy, ['converted:1'])).code).toBe(0);
  expect((await verify(proxy, ['converted:1'])).code).toBe(0);
  expect(await stateIn(proxy, 'converted:1')).toEqual(['M', 'true']);
});

test('D70: a change that would spoil a checksum in Fedora 3 waits for the move', async () => {
  expect(await convert('converted:2')).toMatchObject({
    status: 500,
    text: expect.stringContaining('Move the object first'),
  });
  expect((await migrate(proxy, ['converted:2'])).code).toBe(0);
  expect((await convert('converted:2')).status).toBe(200);
  expect(await stateIn(proxy, 'converted:2')).toEqual(['M', 'true']);
  expect((await stateIn(fedora3, 'converted:2'))[0]).toBe('X');
});
