// The oldest versions of a long inline history stay in the manifest, and must behave as all others do.
import { expect, test } from 'vitest';
import { objectUrl, snapshotTexts } from '../support/fedora4.ts';
import { datastream, foxml, version, xmlContent } from '../support/foxml.ts';
import { must, valuesOf } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';

const proxy = useProxy({ sweepHours: 0 });

const NUMBERS = Array.from({ length: 36 }, (_, n) => n);
const dateOf = (n) => `${1980 + n}-01-01T00:00:00.000Z`;
const numberIn = (text) => Number(/<v>é(\d+)</.exec(text)[1]);

async function ingest(pid) {
  const versions = NUMBERS.map((n) =>
    version(`V.${n}`, `<foxml:contentDigest TYPE="MD5"/>${xmlContent(`<v>é${n}</v>`)}`, `CREATED="${dateOf(n)}"`),
  );
  // FOXML need not list them in the order of their dates.
  const body = foxml(pid, datastream('V', 'X', ...versions.toReversed()));
  await proxy.must('POST', `/objects/${pid}`, { type: 'text/xml', body });
}

async function inManifest(pid) {
  const { object } = JSON.parse((await must('GET', `${objectUrl(proxy.root, pid)}/~manifest.json`)).text);
  const { versions } = object.datastreams.find(({ id }) => id === 'V');
  return versions.flatMap(({ content }) => (content.text ? numberIn(content.text) : [])).sort((a, b) => a - b);
}

async function expectVersions(pid, numbers) {
  for (const n of numbers) {
    const [at, asOf] = [`/objects/${pid}/datastreams/V`, `asOfDateTime=${dateOf(n)}`];
    expect(numberIn(await proxy.text(`${at}/content?${asOf}`))).toBe(n);
    const profile = await proxy.text(`${at}?format=xml&validateChecksum=true&${asOf}`);
    expect(valuesOf(profile, 'dsChecksumValid')).toEqual(['true']);
  }
}

test('the newest 32 versions are resources, and all are served after an edit and a rebuild', async () => {
  const pid = 'long:1';
  await ingest(pid);
  expect(await inManifest(pid)).toEqual([0, 1, 2, 3]);
  const earlier = await snapshotTexts(`${objectUrl(proxy.root, pid)}/V`);
  expect(earlier.map(numberIn).sort((a, b) => a - b)).toEqual(NUMBERS.slice(4, -1));
  await proxy.must('PUT', `/objects/${pid}/datastreams/V`, { type: 'text/xml', body: '<v>é99</v>' });
  expect(await inManifest(pid)).toEqual([0, 1, 2, 3]);
  const shown = await proxy.everythingOf(pid);
  await proxy.rebuild();
  expect(await proxy.everythingOf(pid)).toEqual(shown);
  await expectVersions(pid, NUMBERS);
});

test('a purge takes such a version out of the manifest, or makes it the current one', async () => {
  const pid = 'long:2';
  await ingest(pid);
  await proxy.must('DELETE', `/objects/${pid}/datastreams/V?endDT=${dateOf(0)}`);
  expect(await inManifest(pid)).toEqual([1, 2, 3]);
  await proxy.must('DELETE', `/objects/${pid}/datastreams/V?startDT=${dateOf(3)}`);
  expect(numberIn((await must('GET', `${objectUrl(proxy.root, pid)}/V`)).text)).toBe(2);
  await proxy.rebuild();
  expect(numberIn(await proxy.content(pid, 'V'))).toBe(2);
  await expectVersions(pid, [1, 2]);
  expect((await proxy.auditOf(pid)).map(([, action]) => action)).toEqual(['purgeDatastream', 'purgeDatastream']);
});
