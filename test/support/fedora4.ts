// Reads and writes Fedora 4 directly, as a native application does.
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Parser } from 'n3';
import { inject } from 'vitest';
import { replay } from '../../server/demo/sample.ts';
import { objectPath } from '../../translators/ldp/paths.ts';
import { NS } from '../../translators/model/vocabulary.ts';
import { must } from './http.ts';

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

async function triplesAt(url) {
  const { text } = await must('GET', url, { headers: { accept: 'application/n-triples' } });
  return new Parser().parse(text);
}

/** The sorted values of a predicate such as `dcterms:title`, on a container or a binary. */
export async function valuesAt(url, predicate) {
  const triples = await triplesAt(`${url}/fcr:metadata`);
  const own = triples.filter((triple) => triple.subject.value === url && triple.predicate.value === expand(predicate));
  return own.map(({ object }) => object.value).sort();
}

/** The text in each snapshot of a binary, sorted. */
export async function snapshotTexts(url) {
  if ((await valuesAt(url, 'fedora:hasVersions')).length === 0) return [];
  const versions = (await triplesAt(`${url}/fcr:versions`)).filter(
    ({ predicate }) => predicate.value === `${NS.fedora}hasVersion`,
  );
  return (await Promise.all(versions.map(async ({ object }) => (await must('GET', object.value)).text))).sort();
}

/** Sends a SPARQL update in which the prefixes of NS may be used. */
export function patch(url, update) {
  const body = update.replace(/(?<=\s)(\w+):([A-Za-z]\w*)(?=\s)/g, (name, prefix) =>
    NS[prefix] ? `<${expand(name)}>` : name,
  );
  return must('PATCH', `${url}/fcr:metadata`, { type: 'application/sparql-update', body });
}

export const putBinary = (url, body, type = 'text/plain') =>
  must('PUT', url, { body, type, headers: { 'content-disposition': 'attachment' } });

/** Every triple of a container and all below it, dates of change included. */
export async function dump(url) {
  const triples = await triplesAt(`${url}/fcr:metadata`);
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
