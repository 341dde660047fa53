// The sample is an object as the first release stored it. Every later release must open it, so never change it.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { proxyLayout } from '../../../../translators/ldp/layouts/proxy.ts';
import { readManifest, writeManifest } from '../../../../translators/ldp/manifest.ts';
import { objectPath, snapshotLabel } from '../../../../translators/ldp/paths.ts';
import { parseNTriples } from '../../../../translators/ldp/rdf.ts';
import { layoutDigest, valueDigestsOf } from '../../../../translators/ldp/reading/value-digests.ts';
import { viewOf } from '../../../../translators/ldp/reading/view.ts';
import { knownIds } from '../../../../translators/ldp/writing/plan.ts';

const sample = (extension) => readFileSync(new URL(`manifest-format-1.${extension}`, import.meta.url), 'utf8');
const manifest = readManifest(sample('json'));

test('format 1 opens whole', () => {
  expect(manifest.object).toMatchObject({ pid: 'sample:1', label: 'Harbour chart', ownerId: 'editor' });
  expect(JSON.parse(writeManifest(manifest))).toEqual(JSON.parse(sample('json')));
});

test('its triples are not taken for a native change', () => {
  const mapping = { pid: 'sample:1', layout: proxyLayout, links: new Map() };
  const view = viewOf(parseNTriples(sample('nt'), 'http://f4'), '/sample_1', mapping, knownIds(manifest.object));
  expect(valueDigestsOf(view).sort()).toEqual(manifest.mapping.written.toSorted());
  expect(layoutDigest(proxyLayout)).toBe(manifest.mapping.layoutDigest);
});

test('its paths and labels are still made in the same way', () => {
  const [first] = manifest.object.datastreams.find(({ id }) => id === 'OBJ').versions;
  expect(first.snapshot).toBe(`OBJ/fcr:versions/${snapshotLabel(first)}`);
  expect(objectPath('', 'sample:1')).toBe('/fedora3/objects/6/8c/sample_1');
});

test.each([
  ['"format": 1', '"format": 2', /needs a newer fcrepo3-proxy/],
  ['"binary": "OBJ"', '"binary": "../other/OBJ"', /not valid at object.datastreams/],
  ['"snapshot": "OBJ', '"snapshot": "/other/OBJ', /snapshot of another resource/],
])('with %s changed to %s it is refused', (from, to, message) => {
  expect(() => readManifest(sample('json').replace(from, to))).toThrow(message);
});
