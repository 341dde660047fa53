// The four fedora-system objects. They are served from the package, so that nothing is written at start-up.

import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { readFoxml } from '../../../translators/fedora3/foxml/read.ts';
import { NO_METADATA, readMetadata } from '../../../translators/fedora3/metadata.ts';
import { textOf } from '../../../translators/model/content.ts';
import { changeDates, findVersion } from '../../../translators/model/object.ts';
import { parseXml } from '../../../translators/xml/tree.ts';
import type { ObjectRecord } from '../../catalog/record.ts';
import { packagePath } from '../../common/package.ts';

async function readSystemObject(file: string): Promise<ObjectRecord> {
  const submission = await readFoxml([await readFile(file)], () => {
    throw new Error(`${file} may hold only inline XML`);
  });
  const { pid = '', createdDate = 0 } = submission;
  const datastreams = submission.datastreams.map((datastream) => ({
    ...datastream,
    versions: datastream.versions.map(({ checksumType, checksum, created = createdDate, ...version }) => ({
      ...version,
      created,
    })),
  }));
  const object = {
    ...submission,
    pid,
    createdDate,
    lastModifiedDate: Math.max(...changeDates({ datastreams })),
    datastreams,
  };
  let metadata = NO_METADATA;
  for (const id of ['DC', 'RELS-EXT'] as const) {
    const content = findVersion(object, id)?.version.content;
    metadata = { ...metadata, ...readMetadata(pid, id, parseXml((content && textOf(content)) ?? '')) };
  }
  return { path: '', object, metadata, problems: {} };
}

export async function loadSystemObjects(): Promise<Map<string, ObjectRecord>> {
  const folder = packagePath('resources/system-objects');
  const records = await Promise.all((await readdir(folder)).map((name) => readSystemObject(join(folder, name))));
  return new Map(records.map((record) => [record.object.pid, record]));
}
