// A service deployment's WSDL is stored with a stand-in for the server's address, and shown with the real one.

import { toAbsoluteUrls } from '../../../translators/fedora3/datastreams/local-urls.ts';
import { fromText } from '../../../translators/model/content.ts';
import { type Version, withDatastream } from '../../../translators/model/object.ts';
import type { ObjectRecord } from '../../catalog/record.ts';
import { toBuffer } from '../../content/bytes.ts';
import type { Call } from '../call.ts';
import { hasServiceUrls } from '../datastreams/content.ts';

/** The record as this caller sees it. FOXML that keeps the stand-in still gives the size with the real address. */
export async function withServiceUrls(
  call: Call,
  record: ObjectRecord,
  shown: 'text' | 'size only' = 'text',
): Promise<ObjectRecord> {
  let { object } = record;
  for (const datastream of record.object.datastreams) {
    if (!hasServiceUrls(object.pid, record.metadata, datastream.id, datastream.controlGroup)) continue;
    const versions: Version[] = [];
    for (const version of datastream.versions) {
      const text = (
        await toBuffer(await call.repository.objects.openContent(record, { datastream, version }))
      ).toString();
      const absolute = fromText(toAbsoluteUrls(text, call.baseUrl));
      versions.push({ ...version, content: shown === 'text' ? absolute : { ...absolute, text } });
    }
    object = withDatastream(object, { ...datastream, versions });
  }
  return object === record.object ? record : { ...record, object };
}
