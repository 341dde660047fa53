// The Atom entry by which Fedora 3 tells subscribers of an API-M call.
import { formatDate, type Instant } from '../../model/dates.ts';
import { type Markup, toXmlText, xml } from '../../xml/escape.ts';
import { DECLARATION, DEFINITIONS } from '../answers/profiles.ts';
import { FEDORA_VERSION } from '../answers/repository.ts';
import { ATOM } from '../atom/content.ts';

/** Stands for content, and for results that have structure. */
export const OMITTED = '[OMITTED]';

/** Null is an argument that was not given. */
export type ArgumentValue = string | boolean | readonly string[] | null;

export interface ApiCall {
  readonly method: string;
  readonly pid: string;
  /** In the order of the SOAP operation, and under its names. */
  readonly args: Readonly<Record<string, ArgumentValue>>;
  readonly result: string;
}

export interface Message extends ApiCall {
  readonly id: string;
  readonly date: Instant;
  readonly user: string;
  readonly baseUrl: string;
}

export const topicOf = ({ method }: ApiCall): string =>
  /^(ingest|add|modify|purge|set)/.test(method) ? 'fedora.apim.update' : 'fedora.apim.access';

function category([name, value]: [string, ArgumentValue]): Markup {
  const scalar = name === 'dsContent' ? 'base64Binary' : typeof value === 'boolean' ? 'boolean' : 'string';
  const [term, type] = Array.isArray(value)
    ? [value.join(', '), 'fedora-types:ArrayOfString']
    : [String(value), `xsd:${scalar}`];
  return xml`  <category term="${toXmlText(term)}" scheme="fedora-types:${name}" label="${type}"></category>\n`;
}

export function writeMessage({ id, date, user, baseUrl, method, pid, args, result }: Message): string {
  return xml`${DECLARATION}
<entry xmlns="${ATOM}" xmlns:xsd="http://www.w3.org/2001/XMLSchema" xmlns:fedora-types="${DEFINITIONS}types/">
  <id>urn:uuid:${id}</id>
  <updated>${formatDate(date)}</updated>
  <author>
    <name>${toXmlText(user)}</name>
    <uri>${baseUrl}</uri>
  </author>
  <title type="text">${method}</title>
${Object.entries(args).map(category)}  <summary type="text">${pid}</summary>
  <content type="text">${toXmlText(result)}</content>
  <category term="${FEDORA_VERSION}" scheme="info:fedora/fedora-system:def/view#version"></category>
  <category term="info:fedora/fedora-system:ATOM-APIM-1.0" scheme="${DEFINITIONS}types/formatURI"></category>
</entry>`.text;
}

/** The call that would have had the same effect, for a change that came by no call. */
export function equivalentCall(method: 'ingest' | 'modifyObject' | 'purgeObject', pid: string, date: Instant): ApiCall {
  if (method === 'ingest') return { method, pid, args: { logMessage: null, format: null }, result: pid };
  const properties = method === 'modifyObject' && { state: null, label: null };
  return { method, pid, args: { pid, ...properties, logMessage: null }, result: formatDate(date) };
}
