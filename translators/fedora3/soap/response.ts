// Writes SOAP answers from plain values, in the order and under the names that the contract gives.

import { type FedoraError, isServerFailure } from '../../model/errors.ts';
import { NS } from '../../model/vocabulary.ts';
import { base64Text } from '../../xml/base64.ts';
import { escapeMatches, Markup, toXmlText, xml } from '../../xml/escape.ts';
import type { ByteSource } from '../../xml/stream.ts';
import { servedType } from '../datastreams/media-type.ts';
import { ENVELOPE, type Endpoint, type Field, TYPES, XOP } from './contract.ts';

/** Content in an answer. It is read once, as the answer is sent. */
export class Attachment {
  readonly mimeType: string;
  readonly bytes: ByteSource;

  constructor(mimeType: string, bytes: ByteSource) {
    this.mimeType = mimeType;
    this.bytes = bytes;
  }
}

/** An array stands for a repeated field, or for a type that has nothing but one. */
export type SoapValue = string | number | boolean | undefined | Attachment | readonly SoapValue[] | SoapRecord;
export interface SoapRecord {
  readonly [name: string]: SoapValue;
}

type Piece = string | Attachment;

function* writeElement({ name, type }: Field, value: SoapValue): Generator<Piece> {
  const members = TYPES.get(type);
  if (value === undefined) {
    yield `<${name} xmlns:xsi="${NS.xsi}" xsi:nil="true"/>`;
  } else if (members) {
    const record = (Array.isArray(value) ? { [members[0]?.name ?? '']: value } : value) as SoapRecord;
    const attributes = members
      .filter(({ isAttribute }) => isAttribute)
      .map((member) => xml` ${member.name}="${String(record[member.name])}"`);
    yield xml`<${name}${attributes}>`.text;
    for (const member of members) if (!member.isAttribute) yield* writeField(member, record[member.name]);
    yield `</${name}>`;
  } else {
    yield* [`<${name}>`, value instanceof Attachment ? value : xml`${toXmlText(String(value))}`.text, `</${name}>`];
  }
}

function* writeField(field: Field, value: SoapValue): Generator<Piece> {
  if (field.occurs === '') yield* writeElement(field, value);
  else for (const item of [value ?? []].flat()) yield* writeElement(field, item as SoapValue);
}

const START = `<soap:Envelope xmlns:soap="${ENVELOPE}"><soap:Body>`;
const END = '</soap:Body></soap:Envelope>';

export function* responseEnvelope(
  { namespace, operations }: Endpoint,
  name: string,
  result: SoapValue,
): Generator<Piece> {
  yield `${START}<ns2:${name}Response xmlns:ns2="${namespace}">`;
  for (const field of operations.get(name)?.output ?? []) yield* writeField(field, result);
  yield `</ns2:${name}Response>${END}`;
}

/** For calls that are passed on to a real Fedora 3. */
export function* requestEnvelope(
  { namespace, operations }: Endpoint,
  name: string,
  args: SoapRecord,
): Generator<Piece> {
  yield `${START}<ns2:${name} xmlns:ns2="${namespace}">`;
  for (const field of operations.get(name)?.input ?? []) yield* writeField(field, args[field.name]);
  yield `</ns2:${name}>${END}`;
}

export function faultEnvelope(failure: FedoraError): string {
  const { kind, message } = failure;
  const code = kind === 'denied' ? 'Authz' : isServerFailure(failure) ? 'Server' : 'Client';
  // Clients know a denial by these words. Some search the envelope as text, so quotes are left as they are.
  const text = kind === 'denied' ? `Authorization Denied: ${message}` : message;
  const fault = xml`<faultcode>soap:${code}</faultcode><faultstring>${new Markup(escapeMatches(toXmlText(text), /[&<>\r]/g))}</faultstring>`;
  return xml`${new Markup(START)}<soap:Fault>${fault}</soap:Fault>${new Markup(END)}`.text;
}

export async function* asPlainMessage(envelope: Iterable<Piece>): AsyncGenerator<string> {
  for (const piece of envelope) {
    if (piece instanceof Attachment) yield* base64Text(piece.bytes);
    else yield piece;
  }
}

export const mtomType = (boundary: string): string =>
  `multipart/related; type="application/xop+xml"; boundary="${boundary}"; start="<root@fedora>"; start-info="text/xml"`;

/** The boundary must be one that no content can foresee. */
export async function* asMtomMessage(envelope: Iterable<Piece>, boundary: string): AsyncGenerator<string | Buffer> {
  const partStart = (type: string, id: string | number): string =>
    `--${boundary}\r\nContent-Type: ${type}\r\nContent-Transfer-Encoding: binary\r\nContent-ID: <${id}@fedora>\r\n\r\n`;
  const attachments: Attachment[] = [];
  yield partStart('application/xop+xml; charset=UTF-8; type="text/xml"', 'root');
  for (const piece of envelope) {
    yield piece instanceof Attachment
      ? `<xop:Include xmlns:xop="${XOP}" href="cid:${attachments.push(piece)}@fedora"/>`
      : piece;
  }
  for (const [index, { mimeType, bytes }] of attachments.entries()) {
    yield `\r\n${partStart(servedType(mimeType), index + 1)}`;
    yield* bytes;
  }
  yield `\r\n--${boundary}--`;
}
