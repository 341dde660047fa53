// Names the external content that works through Fedora 3, and will not once that is switched off.

import type { Finding } from '../../translators/cutover/compare.ts';
import { isBytes, LOST_URL, withoutLogin } from '../../translators/model/content.ts';
import type { DigitalObject } from '../../translators/model/object.ts';
import type { Turn } from './turn.ts';

export async function externalFindings({ cutover }: Turn, { datastreams }: DigitalObject): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const { id, controlGroup, versions } of datastreams) {
    for (const { id: version, content } of versions) {
      if (isBytes(content) || content.url === LOST_URL) continue;
      const problem = await cutover.options.checkLocation(
        content.url,
        controlGroup === 'R',
        await cutover.source.addresses(),
      );
      const text = `${withoutLogin(content.url)} will not be served once Fedora 3 is off: ${problem}`;
      if (problem) findings.push({ kind: 'note', datastream: id, version, text, stopsWorking: true });
    }
  }
  return findings;
}
