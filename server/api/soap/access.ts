// API-A.

import { indexUrls } from '../../../translators/fedora3/answers/profiles.ts';
import { FEDORA_VERSION } from '../../../translators/fedora3/answers/repository.ts';
import { toAbsoluteUrls } from '../../../translators/fedora3/datastreams/local-urls.ts';
import type { MethodParameter } from '../../../translators/fedora3/methods/service.ts';
import { SEARCH_FIELDS } from '../../../translators/fedora3/search/fields.ts';
import type { SearchPage } from '../../../translators/fedora3/search/results.ts';
import type { API_A } from '../../../translators/fedora3/soap/contract.ts';
import type { SoapArguments } from '../../../translators/fedora3/soap/request.ts';
import { Attachment, type SoapRecord } from '../../../translators/fedora3/soap/response.ts';
import { isBytes } from '../../../translators/model/content.ts';
import { formatDate } from '../../../translators/model/dates.ts';
import { badArgument } from '../../../translators/model/errors.ts';
import { FOXML_1_1 } from '../../../translators/model/vocabulary.ts';
import { chunksOf } from '../../content/bytes.ts';
import { describeRepository } from '../../repository/administration/service.ts';
import type { Call } from '../../repository/call.ts';
import { type Dissemination, getDatastreamDissemination, listDatastreams } from '../../repository/datastreams/reads.ts';
import { fetchTyped, getDissemination, type TypedContent } from '../../repository/methods/disseminations.ts';
import { listMethods } from '../../repository/methods/methods.ts';
import { getObjectHistory, getObjectProfile } from '../../repository/objects/objects.ts';
import { findObjects, resumeFindObjects } from '../../repository/search/search.ts';
import { type Handler, pidOf } from './handler.ts';

const typedStream = ({ mimeType, headers, body }: TypedContent): SoapRecord => ({
  MIMEType: mimeType,
  stream: new Attachment(mimeType, chunksOf(body)),
  header: Object.entries(headers).map(([name, value]) => ({ name, value })),
});

async function contentOf(call: Call, found: Dissemination): Promise<TypedContent> {
  const { content, mimeType, created } = found.version;
  if (isBytes(content)) {
    const headers = { 'Accept-Ranges': 'bytes', ETag: found.etag, 'Last-Modified': new Date(created).toUTCString() };
    return { mimeType, headers, body: await found.open() };
  }
  if (found.datastream.controlGroup === 'E') return fetchTyped(call, content.url, mimeType);
  const url = toAbsoluteUrls(content.url, call.baseUrl);
  return { mimeType: 'application/fedora-redirect', headers: { Location: url }, body: Buffer.from(url) };
}

const parameterDefinition = (parameter: MethodParameter): SoapRecord => ({
  parmName: parameter.name,
  parmType: 'fedora:userInputType',
  parmDefaultValue: parameter.defaultValue,
  parmDomainValues: parameter.domain,
  parmRequired: parameter.required,
  parmLabel: parameter.label,
  parmPassBy: parameter.passBy,
});

const OPERATORS = new Map(Object.entries({ has: '~', eq: '=', lt: '<', le: '<=', gt: '>', ge: '>=' }));

/** In the language of the `query` parameter, which a session's token carries. */
function conditionText(condition: SoapArguments): string {
  const [field, operator] = [condition.required('property'), OPERATORS.get(condition.required('operator'))];
  if (!operator || !/^[A-Za-z]+$/.test(field))
    throw badArgument(`A condition needs a field's name, and one of ${[...OPERATORS.keys()].join(', ')}`);
  return `${field}${operator}'${(condition.text('value') ?? '').replace(/[\\=~<>]/g, '\\$&')}'`;
}

const searchResult = ({ token, cursor, expires, objects, resultFields }: SearchPage): SoapRecord => ({
  listSession: token && { token, cursor, expirationDate: expires && formatDate(expires) },
  resultList: objects.map((fields) => Object.fromEntries(resultFields.map((name) => [name, fields[name]]))),
});

export const ACCESS_HANDLERS: Record<keyof typeof API_A, Handler> = {
  async describeRepository(call) {
    const { name, baseUrl, pidNamespace, retainPids, oaiDomain, adminEmails } = await describeRepository(call);
    return {
      repositoryName: name,
      repositoryVersion: FEDORA_VERSION,
      repositoryBaseURL: baseUrl,
      repositoryPIDNamespace: pidNamespace,
      defaultExportFormat: FOXML_1_1,
      OAINamespace: oaiDomain,
      adminEmailList: adminEmails,
      samplePID: `${pidNamespace}:100`,
      sampleOAIIdentifier: `oai:${oaiDomain}:${pidNamespace}:100`,
      sampleSearchURL: `${baseUrl}/objects`,
      sampleAccessURL: `${baseUrl}/objects/demo:5`,
      sampleOAIURL: `${baseUrl}/oai?verb=Identify`,
      retainPIDs: retainPids,
    };
  },

  async getObjectProfile(call, args) {
    const pid = pidOf(args);
    const { object, models } = await getObjectProfile(call, pid, args.date('asOfDateTime'));
    const urls = indexUrls({ pid, baseUrl: call.baseUrl, asOf: args.date('asOfDateTime') });
    return {
      pid,
      objLabel: object.label,
      objModels: models,
      objCreateDate: formatDate(object.createdDate),
      objLastModDate: formatDate(object.lastModifiedDate),
      objDissIndexViewURL: urls.methods,
      objItemIndexViewURL: urls.items,
    };
  },

  getObjectHistory: async (call, args) => (await getObjectHistory(call, pidOf(args))).map(formatDate),

  async listDatastreams(call, args) {
    const found = await listDatastreams(call, pidOf(args), args.date('asOfDateTime'));
    return found.map(({ datastream, version }) => ({
      ID: datastream.id,
      label: version.label,
      MIMEType: version.mimeType,
    }));
  },

  async listMethods(call, args) {
    const pid = pidOf(args);
    return (await listMethods(call, pid, args.date('asOfDateTime'))).flatMap((service) =>
      service.methods.map(({ name, parameters }) => ({
        PID: pid,
        serviceDefinitionPID: service.pid,
        methodName: name,
        methodParmDefs: parameters.map(parameterDefinition),
      })),
    );
  },

  async getDatastreamDissemination(call, args) {
    const found = await getDatastreamDissemination(call, pidOf(args), args.required('dsID'), args.date('asOfDateTime'));
    return typedStream(await contentOf(call, found));
  },

  async getDissemination(call, args) {
    const given = args.group('parameters')?.groups('parameter') ?? [];
    const content = await getDissemination(call, {
      pid: pidOf(args),
      definition: args.required('serviceDefinitionPid'),
      method: args.required('methodName'),
      parameters: new Map(given.map((parameter) => [parameter.required('name'), parameter.text('value') ?? ''])),
      asOf: args.date('asOfDateTime'),
    });
    return typedStream(content);
  },

  async findObjects(call, args) {
    const [query, wanted] = [args.group('query'), args.items('resultFields')?.map((name) => name.toLowerCase())];
    const page = await findObjects(call, {
      terms: query?.text('terms') ?? '',
      query: query?.group('conditions')?.groups('condition').map(conditionText).join(' ') ?? '',
      resultFields: SEARCH_FIELDS.filter((name) => wanted?.includes(name.toLowerCase())),
      pageSize: args.count('maxResults') ?? call.repository.settings.searchMaxResults,
    });
    return searchResult(page);
  },

  resumeFindObjects: async (call, args) => searchResult(await resumeFindObjects(call, args.required('sessionToken'))),
};
