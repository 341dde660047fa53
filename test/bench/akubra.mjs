// Writes the benchmarks' objects as Fedora 3 keeps them in Akubra, each with an audit trail and MD5 checksums.
import { createHash, randomBytes } from 'node:crypto';
import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { writeFoxml } from '../../dist/translators/fedora3/foxml/write.js';
import { akubraName, hashFolders } from '../../dist/translators/fedora3/storage/names.js';
import { datastreamsOf, titleOf } from './objects.mjs';

const DATE = Date.parse('2015-06-01T10:00:00.001Z');

export function fileOf(folder, token) {
  const store = token.includes('+') ? 'datastreamStore' : 'objectStore';
  const file = join(folder, store, hashFolders('##', token) + akubraName(token));
  mkdirSync(dirname(file), { recursive: true });
  return file;
}

/** Each datastream has inline text, or managed content as pieces. */
async function writeObject(folder, pid, label, given) {
  const datastreams = given.map(({ id, type: mimeType, text, pieces }) => {
    const [sum, file] = [createHash('md5'), pieces && fileOf(folder, `${pid}+${id}+${id}.0`)];
    let size = text?.length ?? 0;
    for (const piece of pieces ?? []) {
      appendFileSync(file, piece);
      sum.update(piece);
      size += piece.length;
    }
    const checksum = pieces && { type: 'MD5', value: sum.digest('hex') };
    const version = {
      id: `${id}.0`,
      label: id,
      created: DATE,
      mimeType,
      altIds: [],
      checksum,
      content: { size, text },
    };
    return { id, controlGroup: pieces ? 'M' : 'X', state: 'A', versionable: true, versions: [version] };
  });
  const record = { processType: 'Fedora API-M', action: 'ingest', componentId: '', responsibility: 'editor' };
  const auditTrail = [{ id: 'AUDREC1', ...record, date: DATE, justification: 'Ingested' }];
  const dates = { createdDate: DATE, lastModifiedDate: DATE };
  const object = { pid, label, state: 'A', ownerId: 'editor', ...dates, extProperties: [], datastreams, auditTrail };
  let foxml = '';
  for await (const part of writeFoxml(object, { context: 'storage', inlineXml: ({ version }) => version.content.text }))
    foxml += part;
  writeFileSync(fileOf(folder, pid), foxml);
}

/** With `mostBytes`, content is cut to that size, which spares the disk where only its number matters. */
export async function writeObjects(folder, namespace, count, mostBytes = undefined) {
  for (let n = 0; n < count; n++) {
    const pid = `${namespace}:${n}`;
    const datastreams = datastreamsOf(pid, `${namespace}:all`, n, mostBytes).map(({ content, ...rest }) =>
      Buffer.isBuffer(content) ? { ...rest, pieces: [content.subarray(0, mostBytes)] } : { ...rest, text: content },
    );
    await writeObject(folder, pid, titleOf(n), datastreams);
  }
}

/** Gives the file of its content. */
export async function writeLarge(folder, pid, megabytes) {
  const piece = randomBytes(1_000_000);
  await writeObject(folder, pid, 'Large', [{ id: 'OBJ', type: 'video/mp4', pieces: Array(megabytes).fill(piece) }]);
  return fileOf(folder, `${pid}+OBJ+OBJ.0`);
}
