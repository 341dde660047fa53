// Fedora 3's files for tests: the mill sample that a real Fedora 3.8.1 wrote, and objects made to measure.
import { execFileSync } from 'node:child_process';
import { createHash, randomUUID } from 'node:crypto';
import { lstatSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { inject } from 'vitest';
import { Replay } from '../../server/contract/replay.ts';
import { Target } from '../../server/contract/target.ts';
import { toScenario } from '../../translators/contract/scenario.ts';
import { akubraName, hashFolders } from '../../translators/fedora3/storage/names.ts';
import { runCli } from './cli.ts';

const SAMPLES = join(import.meta.dirname, '../storage/samples');

export function newFolder() {
  const folder = join(inject('scratch'), randomUUID());
  mkdirSync(folder);
  return folder;
}

export function unpack(sample, folder = newFolder()) {
  mkdirSync(folder, { recursive: true });
  execFileSync('tar', ['-xzf', join(SAMPLES, `${sample}.tar.gz`), '-C', folder]);
  return folder;
}

export function put(file, bytes = '') {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, bytes);
  return file;
}

export function shift(from, to) {
  mkdirSync(dirname(to), { recursive: true });
  renameSync(from, to);
}

export const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => lstatSync(path).isFile());

/** All that a write to the folder would change. */
export const stateOf = (folder) =>
  ['.', ...readdirSync(folder, { recursive: true })].sort().map((name) => {
    const { size, mtimeMs, ctimeMs, nlink } = lstatSync(join(folder, name));
    return [name, size, mtimeMs, ctimeMs, nlink];
  });

/** Where Akubra keeps a PID or a PID+DSID+VERSION. */
export const akubraFile = (folder, token, pattern = '##') =>
  join(
    folder,
    token.includes('+') ? 'datastreamStore' : 'objectStore',
    hashFolders(pattern, token) + akubraName(token),
  );

/** How the proxy's answers differ from those that Fedora 3 gave for the mill sample. */
export async function millDifferences(proxy, answers = join(SAMPLES, 'mill.expect.json')) {
  const scenario = toScenario(JSON.parse(readFileSync(answers, 'utf8')));
  const replay = await Replay.open(new Target(proxy.url, { allowWrites: true }), scenario);
  const differences = [];
  for (const step of scenario.steps) {
    const difference = await replay.check(step);
    if (difference) differences.push(`${step.name}: ${difference}`);
  }
  await replay.close();
  if (scenario.steps.length < 100) throw new Error('The answers are not all there');
  return differences;
}

export const md5 = (bytes) => createHash('md5').update(bytes).digest('hex');
export const dateOf = (day) => `2012-03-${String(day).padStart(2, '0')}T10:00:00.000Z`;

function versionXml(pid, id, version, index) {
  const { bytes, url, xml, size = bytes?.length, digest = bytes && md5(bytes), day = index + 1 } = version;
  const content = xml
    ? `<foxml:xmlContent>\n${xml}\n</foxml:xmlContent>`
    : `<foxml:contentLocation TYPE="${url ? 'URL' : 'INTERNAL_ID'}" REF="${url ?? `${pid}+${id}+${id}.${index}`}"/>`;
  return `<foxml:datastreamVersion ID="${id}.${index}" LABEL="" CREATED="${dateOf(day)}" MIMETYPE="text/plain"${size ? ` SIZE="${size}"` : ''}>
${digest ? `<foxml:contentDigest TYPE="MD5" DIGEST="${digest}"/>` : ''}${content}</foxml:datastreamVersion>`;
}

/** Each datastream is a list of versions, with `bytes`, `xml` or a `url`, and any `size`, `digest` or `day` of their own. */
export function storedFoxml(pid, datastreams = {}, { label = 'Stored', day = 20 } = {}) {
  const properties = {
    'model#state': 'Active',
    'model#label': label,
    'model#createdDate': dateOf(1),
    'view#lastModifiedDate': dateOf(day),
  };
  return `<?xml version="1.0" encoding="UTF-8"?>
<foxml:digitalObject VERSION="1.1" PID="${pid}" xmlns:foxml="info:fedora/fedora-system:def/foxml#">
<foxml:objectProperties>${Object.entries(properties)
    .map(([name, value]) => `<foxml:property NAME="info:fedora/fedora-system:def/${name}" VALUE="${value}"/>`)
    .join('\n')}</foxml:objectProperties>
${Object.entries(datastreams)
  .map(([id, versions]) => {
    const group = versions[0].url ? 'E' : versions[0].xml ? 'X' : 'M';
    return `<foxml:datastream ID="${id}" STATE="A" CONTROL_GROUP="${group}" VERSIONABLE="true">
${versions.map((version, index) => versionXml(pid, id, version, index)).join('\n')}</foxml:datastream>`;
  })
  .join('\n')}</foxml:digitalObject>`;
}

/** Writes an object as Akubra does, but for the versions that are `missing`. */
export function store(folder, pid, datastreams = {}, options = undefined) {
  mkdirSync(join(folder, 'datastreamStore'), { recursive: true });
  for (const [id, versions] of Object.entries(datastreams))
    for (const [index, { bytes, missing }] of versions.entries())
      if (bytes !== undefined && !missing) put(akubraFile(folder, `${pid}+${id}+${id}.${index}`), bytes);
  return put(akubraFile(folder, pid), storedFoxml(pid, datastreams, options));
}

function parseCsv(text) {
  const rows = [[]];
  for (const [, quoted, plain, end] of text.slice(1).matchAll(/(?:"((?:[^"]|"")*)"|([^,\r\n]*))(,|\r\n)/g)) {
    rows.at(-1).push(quoted?.replaceAll('""', '"') ?? plain);
    if (end !== ',') rows.push([]);
  }
  const [names, ...rest] = rows.slice(0, -1);
  return rest.map((cells) => Object.fromEntries(names.map((name, index) => [name, cells[index]])));
}

/** Runs `check --fedora3-storage`, and also gives its two reports. */
export async function audit(folder, ...args) {
  const name = args.includes('--report') ? args[args.indexOf('--report') + 1] : join(newFolder(), 'audit');
  const run = await runCli('check', '--fedora3-storage', folder, '--report', name, ...args);
  if (!run.stdout.includes(`${name}.csv`)) throw new Error(run.stderr);
  return {
    ...run,
    findings: parseCsv(readFileSync(`${name}.csv`, 'utf8')),
    counts: JSON.parse(readFileSync(`${name}.json`, 'utf8')),
  };
}
