// OAI-PMH's six verbs, answered from the index of findObjects.

import * as documents from '../../../translators/fedora3/oai/documents.ts';
import {
  type OaiArguments,
  OaiError,
  type OaiRequest,
  readOaiRequest,
} from '../../../translators/fedora3/oai/request.ts';
import type { ObjectFields } from '../../../translators/fedora3/search/fields.ts';
import { looksLikePid } from '../../../translators/model/identifiers.ts';
import { type Markup, xml } from '../../../translators/xml/escape.ts';
import { authorize } from '../authorize.ts';
import type { Call } from '../call.ts';
import { liveSession, searchPage, viewerOf } from './search.ts';

const PAGE_SIZE = 100;

const badToken = (): OaiError => new OaiError('badResumptionToken', 'The token has expired, or was never given out');

async function findItem(call: Call, identifier: string): Promise<ObjectFields> {
  const { repository } = call;
  const prefix = documents.identifierPrefix(repository.settings.oaiDomain);
  const pid = identifier.slice(prefix.length);
  if (!identifier.startsWith(prefix) || !looksLikePid(pid)) {
    throw new OaiError('idDoesNotExist', `An identifier here is ${prefix} and a PID`);
  }
  const conditions = [{ fields: ['pid'], pattern: pid }];
  const [fields] = await repository.search.findObjects({ conditions, after: '', limit: 1 }, viewerOf(call));
  if (!fields?.dcmDate) throw new OaiError('idDoesNotExist', `There is no item ${identifier}`);
  return fields;
}

async function list(call: Call, { verb, query, resumptionToken }: OaiRequest): Promise<Markup> {
  const search =
    resumptionToken === undefined
      ? { terms: '', query, resultFields: [], pageSize: PAGE_SIZE }
      : liveSession(resumptionToken);
  // A token with result fields is one of findObjects.
  if (!search || search.resultFields.length > 0) throw badToken();
  const page = await searchPage(call, search);
  if (page.objects.length === 0) throw new OaiError('noRecordsMatch', 'No item has a datestamp in that range');
  const item = verb === 'ListRecords' ? documents.record : documents.header;
  const { oaiDomain } = call.repository.settings;
  return xml`${page.objects.map((fields) => item(oaiDomain, fields))}${documents.resumption(page)}`;
}

async function answerVerb(call: Call, request: OaiRequest): Promise<Markup> {
  const { oaiName: name, oaiAdminEmails: adminEmails, oaiDomain: domain, pidNamespace } = call.repository.settings;
  switch (request.verb) {
    case 'Identify':
      return documents.identity(call.baseUrl, { name, adminEmails, domain, pidNamespace });
    case 'ListMetadataFormats':
      if (request.identifier !== undefined) await findItem(call, request.identifier);
      return documents.METADATA_FORMATS;
    case 'ListSets':
      if (request.resumptionToken !== undefined) throw badToken();
      return xml``;
    case 'GetRecord':
      return documents.record(domain, await findItem(call, request.identifier ?? ''));
    case 'ListIdentifiers':
    case 'ListRecords':
      return list(call, request);
  }
}

export async function respondToOai(call: Call, pairs: OaiArguments): Promise<string> {
  await authorize(call, 'oai');
  // A harvester starts its next visit from this date, so it must not be later than the search.
  const now = Date.now();
  try {
    return documents.oaiDocument(call.baseUrl, now, pairs, await answerVerb(call, readOaiRequest(pairs)));
  } catch (error) {
    if (error instanceof OaiError) return documents.oaiDocument(call.baseUrl, now, pairs, error);
    throw error;
  }
}
