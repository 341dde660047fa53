// Calls a method: finds its deployment, builds the service's URL and fetches that.

import {
  completeArguments,
  fillUrl,
  type MethodArguments,
  readInputHolders,
  readMethodMap,
  readUrlTemplate,
} from '../../../translators/fedora3/methods/service.ts';
import { isBytes } from '../../../translators/model/content.ts';
import { formatDate, type Instant } from '../../../translators/model/dates.ts';
import { FedoraError, notFound, refused } from '../../../translators/model/errors.ts';
import { looksLikePid, objectUri } from '../../../translators/model/identifiers.ts';
import { findVersion } from '../../../translators/model/object.ts';
import { NS } from '../../../translators/model/vocabulary.ts';
import { type Arguments, asOfArguments } from '../../../translators/xacml/request.ts';
import type { ObjectRecord } from '../../catalog/record.ts';
import type { Body } from '../../content/bytes.ts';
import { authorize, loadObject } from '../authorize.ts';
import type { Call } from '../call.ts';
import { BUILT_IN_PAGES } from './built-in-methods.ts';
import { modelsOf, objectAt, readDocument } from './documents.ts';
import { BUILT_IN_METHODS, BUILT_IN_SERVICE } from './methods.ts';

export interface MethodCall {
  readonly pid: string;
  /** The PID of the service definition. */
  readonly definition: string;
  readonly method: string;
  readonly parameters: MethodArguments;
  readonly asOf?: Instant;
}

export interface TypedContent {
  readonly mimeType: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: Body;
}

/** REST tells this as 500, and LITE as 404. */
export class UnknownMethod extends FedoraError {
  constructor({ pid, definition, method }: MethodCall, message?: string) {
    super('refused', message ?? `No deployment of ${definition} gives ${pid} a method "${method}"`);
  }
}

const PASSED_ON = ['Content-Length', 'Content-Encoding', 'Content-Disposition', 'ETag', 'Last-Modified'];

export async function fetchTyped(
  { repository, hops }: Call,
  url: string,
  otherwise = 'application/octet-stream',
): Promise<TypedContent> {
  const { headers, body } = await repository.fetcher.fetch(url, { hops });
  const kept = PASSED_ON.map((name) => [name, String(headers[name.toLowerCase()] ?? '')]).filter(([, value]) => value);
  return { mimeType: String(headers['content-type'] ?? otherwise), headers: Object.fromEntries(kept), body };
}

type Contract = Record<'deployment' | 'model', { readonly value: string }>;

async function contractsOf({ repository }: Call, definition: string): Promise<Contract[]> {
  if (!looksLikePid(definition)) return [];
  const query = `SELECT ?deployment ?model WHERE {
    ?deployment <${NS.model}isDeploymentOf> <${objectUri(definition)}> ; <${NS.model}isContractorOf> ?model }`;
  const result = await repository.search.query({
    endpoint: 'sparql',
    query,
    accept: 'application/sparql-results+json',
  });
  let json = '';
  for await (const piece of result.body) json += piece;
  return JSON.parse(json).results.bindings;
}

/** One for each of the object's models that has any. Of a model's several, the one changed longest ago holds. */
async function deploymentsFor(call: Call, record: ObjectRecord, definition: string): Promise<ObjectRecord[]> {
  const contracts = await contractsOf(call, definition);
  const chosen = new Map<string, ObjectRecord>();
  for (const uri of modelsOf(record)) {
    const rivals = contracts.filter(({ model }) => model.value === uri);
    const records = await Promise.all(rivals.map(({ deployment }) => objectAt(call, deployment.value)));
    const [first] = records
      .filter((found) => found !== undefined)
      .sort((a, b) => a.object.lastModifiedDate - b.object.lastModifiedDate);
    if (first) chosen.set(first.object.pid, first);
  }
  return [...chosen.values()];
}

async function inputUrl(call: Call, pid: string, id: string, asOf?: Instant): Promise<string> {
  const holder = await objectAt(call, objectUri(pid));
  const version = holder && findVersion(holder.object, id, asOf)?.version;
  if (!version) throw refused(`The method needs the datastream ${pid}/${id}, which is absent`);
  const { ownUrl, fetcher } = call.repository;
  const baseUrl = ownUrl();
  if (isBytes(version.content)) return `${baseUrl}/get/${pid}/${id}/${formatDate(version.created)}`;
  // The service fetches this past the proxy, so nothing else would check it.
  await authorize(call, 'getDatastreamDissemination', pid, id, asOfArguments(asOf));
  return fetcher.resolve(version.content.url, baseUrl);
}

async function serviceUrl(call: Call, wanted: MethodCall, deployment: ObjectRecord): Promise<string> {
  const { pid, asOf } = wanted;
  const [map, wsdl, inputSpec] = await Promise.all(
    ['METHODMAP', 'WSDL', 'DSINPUTSPEC'].map((id) => readDocument(call, deployment, id, asOf)),
  );
  if (!map) {
    const when = asOf === undefined ? '' : ` as of ${formatDate(asOf)}`;
    throw notFound(`The deployment ${deployment.object.pid} has no METHODMAP${when}`);
  }
  const method = readMethodMap(map).find(({ name }) => name === wanted.method);
  const template = wsdl && readUrlTemplate(wsdl, wanted.method);
  if (!method || template === undefined) throw new UnknownMethod(wanted);
  const values = completeArguments(method, pid, wanted.parameters);
  const inputs = new Map<string, string>();
  for (const [id, holder] of inputSpec ? readInputHolders(inputSpec, pid) : [])
    if (template.includes(`(${id})`)) inputs.set(id, await inputUrl(call, holder, id, asOf));
  return fillUrl(call.repository.fetcher.resolve(template, call.repository.ownUrl()), inputs, values);
}

async function callBuiltIn(call: Call, wanted: MethodCall): Promise<TypedContent> {
  const name = BUILT_IN_METHODS.find((known) => known === wanted.method);
  if (!name) throw new UnknownMethod(wanted);
  if (wanted.parameters.size > 0) throw new UnknownMethod(wanted, `${name} takes no parameters`);
  const page = await BUILT_IN_PAGES[name](call, { pid: wanted.pid, asOf: wanted.asOf, baseUrl: call.baseUrl });
  return { mimeType: 'text/html', headers: {}, body: Buffer.from(page) };
}

const attributesOf = (role: string, pid: string | undefined, record: ObjectRecord | undefined): Arguments => ({
  [`${role}:pid`]: pid,
  [`${role}:namespace`]: pid?.split(':')[0],
  [`${role}:state`]: record?.object.state,
});

export async function getDissemination(call: Call, wanted: MethodCall): Promise<TypedContent> {
  const { pid, definition } = wanted;
  const isBuiltIn = definition === BUILT_IN_SERVICE.pid;
  // A policy may ask about the deployment, so that is looked up first. Nothing is told of it before the check.
  const record = await objectAt(call, objectUri(pid));
  const deployments = record && !isBuiltIn ? await deploymentsFor(call, record, definition) : [];
  const [deployment] = deployments;
  await authorize(call, 'getDissemination', pid, undefined, {
    'disseminator:method': wanted.method,
    ...asOfArguments(wanted.asOf),
    ...attributesOf('sdef', definition, isBuiltIn ? undefined : await objectAt(call, objectUri(definition))),
    ...attributesOf('sdep', deployment?.object.pid, deployment),
  });
  await loadObject(call, pid);
  if (isBuiltIn) return callBuiltIn(call, wanted);
  await loadObject(call, definition);
  if (!deployment) throw new UnknownMethod(wanted);
  if (deployments.length > 1) throw refused(`The models of ${pid} have different deployments of ${definition}`);
  return fetchTyped(call, await serviceUrl(call, wanted, deployment));
}
