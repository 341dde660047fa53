// The documents of OAI-PMH 2.0.
import { formatDate, type Instant } from '../../model/dates.ts';
import { NS } from '../../model/vocabulary.ts';
import { Markup, xml } from '../../xml/escape.ts';
import { DC_ELEMENTS, writeDcRecord } from '../datastreams/dublin-core.ts';
import { firstValue, type ObjectFields } from '../search/fields.ts';
import type { SearchPage } from '../search/results.ts';
import { isVerb, type OaiArguments, OaiError } from './request.ts';

const OAI = 'http://www.openarchives.org/OAI/2.0/';

export interface OaiIdentity {
  readonly name: string;
  readonly adminEmails: readonly string[];
  readonly domain: string;
  readonly pidNamespace: string;
}

const toSeconds = (date: string): string => date.replace(/\.\d+Z$/, 'Z');

export const identifierPrefix = (domain: string): string => `oai:${domain}:`;

export function oaiDocument(baseUrl: string, now: Instant, pairs: OaiArguments, content: Markup | OaiError): string {
  const verb = new Map(pairs).get('verb');
  const failed = content instanceof OaiError;
  // Only arguments that passed the check become attributes.
  const echoed = failed ? (isVerb(verb) ? [['verb', verb]] : []) : pairs;
  const body = failed
    ? xml`<error code="${content.code}">${content.message}</error>`
    : xml`<${verb}>\n${content}  </${verb}>`;
  return xml`<?xml version="1.0" encoding="UTF-8"?>
<OAI-PMH xmlns="${OAI}"
         xmlns:xsi="${NS.xsi}"
         xsi:schemaLocation="${OAI} ${OAI}OAI-PMH.xsd">
  <responseDate>${toSeconds(formatDate(now))}</responseDate>
  <request${echoed.map(([name, value]) => xml` ${name}="${value}"`)}>${baseUrl}/oai</request>
  ${body}
</OAI-PMH>\n`.text;
}

/** An ingest may bring in any date, so the earliest one is not that of the items held today. */
export function identity(baseUrl: string, { name, adminEmails, domain, pidNamespace }: OaiIdentity): Markup {
  return xml`    <repositoryName>${name}</repositoryName>
    <baseURL>${baseUrl}/oai</baseURL>
    <protocolVersion>2.0</protocolVersion>
${adminEmails.map((address) => xml`    <adminEmail>${address}</adminEmail>\n`)}    <earliestDatestamp>1970-01-01T00:00:00Z</earliestDatestamp>
    <deletedRecord>no</deletedRecord>
    <granularity>YYYY-MM-DDThh:mm:ssZ</granularity>
    <description>
      <oai-identifier xmlns="${OAI}oai-identifier" xsi:schemaLocation="${OAI}oai-identifier ${OAI}oai-identifier.xsd">
        <scheme>oai</scheme>
        <repositoryIdentifier>${domain}</repositoryIdentifier>
        <delimiter>:</delimiter>
        <sampleIdentifier>${identifierPrefix(domain)}${pidNamespace}:7654</sampleIdentifier>
      </oai-identifier>
    </description>\n`;
}

export const METADATA_FORMATS: Markup = xml`    <metadataFormat>
      <metadataPrefix>oai_dc</metadataPrefix>
      <schema>${OAI}oai_dc.xsd</schema>
      <metadataNamespace>${NS.oai_dc}</metadataNamespace>
    </metadataFormat>\n`;

export function header(domain: string, fields: ObjectFields, indent = '    '): Markup {
  return xml`${indent}<header>
${indent}  <identifier>${identifierPrefix(domain)}${firstValue(fields, 'pid')}</identifier>
${indent}  <datestamp>${toSeconds(firstValue(fields, 'dcmDate'))}</datestamp>
${indent}</header>\n`;
}

export function record(domain: string, fields: ObjectFields): Markup {
  const dc = writeDcRecord(DC_ELEMENTS.flatMap((name) => fields[name]?.map((value) => ({ name, value })) ?? []));
  return xml`    <record>\n${header(domain, fields, '      ')}      <metadata>\n${new Markup(dc)}\n      </metadata>\n    </record>\n`;
}

export function resumption({ token, expires, cursor }: SearchPage): Markup | undefined {
  if (!token || !expires) return undefined;
  return xml`    <resumptionToken expirationDate="${toSeconds(formatDate(expires))}" cursor="${cursor}">${token}</resumptionToken>\n`;
}
