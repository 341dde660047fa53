// The rules that FOXML has in its schema, for the formats that are read without one.
import { type Content, fromText, isBytes } from '../../model/content.ts';
import { type Instant, parseXsdDate } from '../../model/dates.ts';
import { FedoraError } from '../../model/errors.ts';
import { isDatastreamId, isPid, isXmlName } from '../../model/identifiers.ts';
import {
  type ControlGroup,
  isControlGroup,
  isReference,
  MAX_LABEL_LENGTH,
  parseState,
  type State,
} from '../../model/object.ts';
import { childElements, type Element } from '../../xml/tree.ts';
import { MAX_VERSION_ID_LENGTH, type Submission, type SubmittedDatastream } from '../foxml/read.ts';
import { ingestedForm, losslessForm, MAX_XML_BYTES } from '../inline-xml.ts';

export const invalidDocument = (problem: string, line?: number): FedoraError =>
  new FedoraError('invalidObject', `The document is not valid: ${problem}${line ? ` (line ${line})` : ''}`);

function check(holds: unknown, problem: string): asserts holds {
  if (!holds) throw invalidDocument(problem);
}

export function readDate(text: string | undefined): Instant | undefined {
  const date = text ? parseXsdDate(text) : undefined;
  check(!text || date !== undefined, `"${text}" is not a date`);
  return date;
}

export function readState(text: string | undefined): State {
  const state = parseState(text || 'A');
  check(state, `the state "${text}" is not Active, Inactive or Deleted`);
  return state;
}

/** The XML that an element holds, as it is stored. */
export function embeddedXml(id: string, holder: Element, controlGroup: ControlGroup = 'X'): Content {
  const roots = childElements(holder);
  check(roots.length > 0, `${id} has no XML`);
  const content = fromText(controlGroup === 'M' ? roots.map(losslessForm).join('') : ingestedForm(id, holder.children));
  check(content.size <= MAX_XML_BYTES, `${id} has over ${MAX_XML_BYTES} bytes of XML`);
  return content;
}

function checkDatastream({ id, controlGroup, versions }: SubmittedDatastream): void {
  check(isDatastreamId(id), `the datastream id "${id}" is too long or is not an XML name`);
  check(versions.length > 0, `${id} has no version`);
  check(isControlGroup(controlGroup), `the control group of ${id} is not X, M, E or R`);
  for (const version of versions) {
    const named = isXmlName(version.id) && version.id.length <= MAX_VERSION_ID_LENGTH;
    check(named, `the version id "${version.id}" is too long or is not an XML name`);
    check(version.label.length <= MAX_LABEL_LENGTH, `the label of ${version.id} is too long`);
    check(!isReference(controlGroup) || !isBytes(version.content), `${version.id} needs a URL`);
    check(!version.checksum || version.checksumType, `${version.id} has a checksum without a type`);
  }
}

export function checked(submission: Submission): Submission {
  const { pid, label, datastreams } = submission;
  check(pid === undefined || isPid(pid), `"${pid}" is not a PID of at most 64 characters`);
  check(label.length <= MAX_LABEL_LENGTH, `the label has over ${MAX_LABEL_LENGTH} characters`);
  const seen = new Set<string>();
  for (const datastream of datastreams) {
    checkDatastream(datastream);
    for (const { id } of [datastream, ...datastream.versions]) {
      check(!seen.has(id), `the ID ${id} is used twice`);
      seen.add(id);
    }
  }
  return submission;
}
