// Checks XML against a content model's schema. libxml2 runs in a worker, and sees only the files that it is handed.

import { memoryPages, validateXML, type XMLFileInfo } from 'xmllint-wasm';
import { IN_MODEL, type SchemaSource } from '../../../translators/fedora3/validation/composite-model.ts';
import { schemaErrors } from '../../../translators/fedora3/validation/schema-errors.ts';
import type { Instant } from '../../../translators/model/dates.ts';
import { messageOf, refused } from '../../../translators/model/errors.ts';
import { decodeXml } from '../../../translators/xml/decode.ts';
import type { ObjectRecord } from '../../catalog/record.ts';
import { KeyedLock } from '../../common/lock.ts';
import type { Call } from '../call.ts';
import { readBytes, wholeXml } from '../methods/documents.ts';

const MAX_FILES = 100;
const IMPORT = /(<(?:[\w.-]+:)?(?:import|include|redefine)\s[^>]*?schemaLocation\s*=\s*)(?:"([^"]*)"|'([^']*)')/g;

/** A worker may take much memory, so one runs at a time. */
const turns = new KeyedLock();

/** The schema and all that it imports, with each location replaced by the name of a file among them. */
async function gather(call: Call, model: ObjectRecord, source: SchemaSource, asOf: Instant): Promise<XMLFileInfo[]> {
  const load = async (location: string): Promise<string | undefined> => {
    const bytes = location.startsWith(IN_MODEL)
      ? await readBytes(call, model, location.slice(IN_MODEL.length), asOf)
      : await wholeXml('A schema', (await call.repository.fetcher.fetch(location, { hops: call.hops })).body);
    return bytes && decodeXml(bytes);
  };
  const locations = ['location' in source ? source.location : ''];
  const files: XMLFileInfo[] = [];
  for (const [index, location] of locations.entries()) {
    if (index === MAX_FILES) throw refused(`A schema of ${model.object.pid} imports over ${MAX_FILES} others`);
    const text = index === 0 && 'text' in source ? source.text : await load(location);
    const contents = text?.replace(/^<\?xml[^>]*>|<!--.*?-->/gs, '').replace(IMPORT, (_, start, double, single) => {
      const given: string = (double ?? single).replaceAll('&amp;', '&');
      const target =
        !given.startsWith(IN_MODEL) && URL.canParse(given, location) ? new URL(given, location).href : given;
      if (!locations.includes(target)) locations.push(target);
      return `${start}"${locations.indexOf(target)}.xsd"`;
    });
    if (contents !== undefined) files.push({ fileName: `${index}.xsd`, contents });
  }
  return files;
}

/** The errors, or nothing if the model lacks the schema that it names. */
export async function checkSchema(
  call: Call,
  contents: Buffer,
  model: ObjectRecord,
  source: SchemaSource,
  asOf: Instant,
): Promise<string[] | undefined> {
  const [schema, ...preload] = await gather(call, model, source, asOf);
  if (!schema) return undefined;
  const { valid, rawOutput } = await turns.run('', () =>
    validateXML({
      xml: { fileName: 'content.xml', contents },
      schema,
      preload,
      maxMemoryPages: 512 * memoryPages.MiB,
      modifyArguments: (args) => ['--nonet', ...args],
    }).catch((error) => ({ valid: false, rawOutput: messageOf(error) })),
  );
  const errors = schemaErrors(rawOutput);
  if (valid) return [];
  return errors.length > 0 ? errors : ['The schema could not be applied'];
}
