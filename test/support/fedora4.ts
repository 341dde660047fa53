// Reads and writes the store directly, as a native application does.

import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Parser } from 'n3';
import { inject } from 'vitest';
import { replay } from '../../server/demo/sample.ts';
import { objectPath } from '../../translators/ldp/paths.ts';
import { NS } from '../../translators/model/vocabulary.ts';
import { must, send } from './http.ts';
import { isFedora6 } from './store.ts';

export const LAYOUTS = join(import.meta.dirname, '../contract/layouts');

export async function newContainer() {
  const url = `${inject('fedora4')}/${randomUUID()}`;
  await must('PUT', url);
  return url;
}

const requestsOf = (layout) => JSON.parse(readFileSync(join(LAYOUTS, `${layout}.json`), 'utf8'));

export const loadLayout = (layout, root) => replay(requestsOf(layout), root);

/** The example config of a layout. That of migration-utils needs none. */
export const optionsFor = (layout) =>
  layout === 'migration-utils' ? {} : { config: join(import.meta.dirname, `../../examples/layouts/${layout}.json`) };

/** Where migration-utils put the object with that PID. */
export const migratedUrl = (root, pid) =>
  requestsOf('migration-utils')
    .find(({ note }) => note === `minted for ${pid}`)
    .url.replace('{{root}}', root);

export const objectUrl = (root, pid) => objectPath(root, pid);

export const expand = (name) => name.replace(/^(\w+):(?!\/)/, (whole, prefix) => NS[prefix] ?? whole);

/** Fedora 4 takes this address for a container too, and Fedora 6 only for a binary. */
async function descriptionOf(url) {
  const description = `${url}/fcr:metadata`;
  return isFedora6 && (await send('HEAD', description)).status !== 200 ? url : description;
}

async function triplesAt(url) {
  const { text } = await must('GET', url, { headers: { accept: 'application/n-triples' } });
  return new Parser().parse(text);
}

/** The sorted values of a predicate such as `dcterms:title`, on a container or a binary. */
export async function valuesAt(url, predicate) {
  const triples = await triplesAt(await descriptionOf(url));
  const own = triples.filter((triple) => triple.subject.value === url && triple.predicate.value === expand(predicate));
  return own.map(({ object }) => object.value).sort();
}

/** Fedora 6 has them as binaries in a container beside the datastream's own. */
async function earlierTexts(url) {
  const container = url.replace(/[^/]+$/, '~versions');
  if ((await send('HEAD', container)).status === 404) return [];
  const own = (await valuesAt(container, 'ldp:contains')).filter((each) =>
    each.startsWith(`${container}/${url.split('/').at(-1)}`),
  );
  return (await Promise.all(own.map(async (each) => (await must('GET', each)).text))).sort();
}

/** The text of each earlier version of a binary, sorted. */
export async function snapshotTexts(url) {
  if (isFedora6) return earlierTexts(url);
  if ((await valuesAt(url, 'fedora:hasVersions')).length === 0) return [];
  const versions = (await triplesAt(`${url}/fcr:versions`)).filter(
    ({ predicate }) => predicate.value === `${NS.fedora}hasVersion`,
  );
  return (await Promise.all(versions.map(async ({ object }) => (await must('GET', object.value)).text))).sort();
}

/** Sends a SPARQL update in which the prefixes of NS may be used. */
export async function patch(url, update) {
  const body = update.replace(/(?<=\s)(\w+):([A-Za-z]\w*)(?=\s)/g, (name, prefix) =>
    NS[prefix] ? `<${expand(name)}>` : name,
  );
  return must('PATCH', await descriptionOf(url), { type: 'application/sparql-update', body });
}

export const putBinary = (url, body, type = 'text/plain') =>
  must('PUT', url, { body, type, headers: { 'content-disposition': 'attachment' } });

/** Every triple of a container and all below it, dates of change included. */
export async function dump(url) {
  const triples = await triplesAt(await descriptionOf(url));
  const lines = triples.map(({ subject, predicate, object }) => `${subject.value} ${predicate.value} ${object.value}`);
  for (const { predicate, object } of triples)
    if (predicate.value === `${NS.ldp}contains`) lines.push(...(await dump(object.value)));
  return lines.sort();
}

/** Makes a container from Turtle in which the prefixes of NS may be used. */
export function putContainer(url, turtle = '') {
  const prefixes = Object.entries(NS).map(([prefix, uri]) => `@prefix ${prefix}: <${uri}> .`);
  const body = [...prefixes.filter((line) => turtle.includes(line.split(' ')[1])), turtle].join('\n');
  return must('PUT', url, { type: 'text/turtle', body });
}

export const replaceValue = (url, predicate, value) =>
  patch(url, `DELETE WHERE { <> ${predicate} ?old } ; INSERT DATA { <> ${predicate} ${value} }`);

/** Fedora 4 accepts a predicate that does not end in a name, and can never describe the resource again. */
export const ruin = (url) => patch(url, 'INSERT DATA { <> <http://example.org/123> "x" }');

/** Makes an object with a binary OBJ, as a migration to this store would. `optionsForMigrated` go with it. */
export async function putMigrated(root, pid) {
  const url = `${root}/${isFedora6 ? pid : pid.replace(':', '_')}`;
  const created = '"2011-01-01T00:00:00Z"^^xsd:dateTime';
  if (isFedora6)
    await putContainer(url, `<> model:label "Migrated" ; model:state "Active" ; model:createdDate ${created} .`);
  else await putContainer(url, `<> dcterms:identifier "${pid}" ; dcterms:title "Migrated" .`);
  await putBinary(`${url}/OBJ`, 'migrated');
  await patch(`${url}/OBJ`, 'INSERT DATA { <> dcterms:title "Old" }');
  return url;
}

export const optionsForMigrated = isFedora6 ? {} : optionsFor('islandora');
