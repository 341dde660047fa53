import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Parser } from 'n3';
import { expect, inject, onTestFinished, test } from 'vitest';
import { expand, newContainer, optionsFor, patch, putBinary, putContainer } from '../support/fedora4.ts';
import { TestProxy, useProxy } from '../support/proxy.ts';

const event = (type, date) =>
  `premis:hasEventType ${type} ; premis:hasEventDateTime "${date}T00:00:00Z" ; premis:hasEventRelatedAgent "curator" `;

const proxy = useProxy(optionsFor('islandora'), async (root) => {
  await putContainer(`${root}/check`, `<> a premis:Event ; ${event('evtype:fix', '2014-01-01')} .`);
  await putContainer(
    `${root}/map`,
    `<> dcterms:identifier "events:1" ; premis:hasEvent <#renamed>, <${root}/check> . <#renamed> ${event('audit:resourceModification', '2013-01-01')} .`,
  );
  await putBinary(`${root}/map/OBJ`, 'x');
  await patch(`${root}/map/OBJ`, `INSERT DATA { <> premis:hasEvent [ ${event('evtype:ing', '2012-01-01')} ] }`);
});

const MIGRATED = [
  ['PREMIS', 'addDatastream', 'OBJ', 'curator'],
  ['PREMIS', 'modifyObject', '', 'curator'],
  ['PREMIS', 'modifyObject', '', 'curator'],
];

test('events read as audit records, once each, also after a write', async () => {
  expect(await proxy.auditOf('events:1')).toEqual(MIGRATED);
  await proxy.must('DELETE', `/objects/events:1/datastreams/OBJ?logMessage=${encodeURIComponent('"Wrong" <scan>\n')}`);
  await proxy.rebuild();
  expect(await proxy.auditOf('events:1')).toEqual([
    ...MIGRATED,
    ['Fedora API-M', 'purgeDatastream', 'OBJ', 'fedoraAdmin'],
  ]);
});

test('events that only point at the object are read where a site asks for it', async () => {
  const config = join(inject('scratch'), 'inbound.json');
  await writeFile(config, JSON.stringify({ layouts: [{ layout: 'islandora', inboundEvents: true }] }));
  const root = await newContainer();
  await putContainer(`${root}/map`, '<> dcterms:identifier "events:2" .');
  await putBinary(`${root}/map/OBJ`, 'x');
  await putContainer(
    `${root}/audit`,
    `<> premis:hasEventRelatedObject <${root}/map/OBJ> ; ${event('evtype:cre', '2012-01-01')} .`,
  );
  const other = await new TestProxy(root, { config }).start();
  onTestFinished(() => other.stop());
  expect(await other.auditOf('events:2')).toEqual(MIGRATED.slice(0, 1));
});

test('the trail is served as PREMIS in Turtle', async () => {
  const triples = new Parser().parse(await proxy.text('/objects/events:1/events'));
  const values = (name) =>
    triples.filter(({ predicate }) => predicate.value === expand(name)).map(({ object }) => object.value);
  expect(values('premis:hasEventType')).toEqual(
    ['evtype:ing', 'audit:resourceModification', 'evtype:fix', 'audit:contentRemoval'].map(expand),
  );
  expect(values('premis:hasEventDetail').at(-1)).toContain('"Wrong" <scan>\n');
});

test('and in JSON-LD', async () => {
  const { headers, text } = await proxy.must('GET', '/objects/events:1/events', {
    headers: { accept: 'application/ld+json' },
  });
  const { '@context': context, '@graph': graph } = JSON.parse(text);
  expect([headers['content-type'], context.premis]).toEqual(['application/ld+json', expand('premis:')]);
  expect(graph[1]).toMatchObject({
    '@id': 'info:fedora/events:1#AUDREC1',
    'premis:hasEventDateTime': [{ '@value': '2012-01-01T00:00:00.000Z', '@type': 'xsd:dateTime' }],
    'premis:hasEventRelatedObject': [{ '@id': 'info:fedora/events:1/OBJ' }],
  });
});
