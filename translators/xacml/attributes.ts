// The attributes that Fedora 3 gives its policies, and where the value of each comes from.

import { contentModels } from '../fedora3/rels.ts';
import { isBytes, sizeOf } from '../model/content.ts';
import { formatDate } from '../model/dates.ts';
import { type DigitalObject, findVersion } from '../model/object.ts';
import { HAS_MODEL } from '../model/vocabulary.ts';
import type { Attributes } from './evaluate.ts';
import { XACML } from './expressions.ts';
import { patternOf } from './patterns.ts';
import { type Designator, PolicyError } from './policy.ts';
import { FEDORA, type HostNames, isAdministrator, policyDate, type Question, type Stored } from './request.ts';
import { type DataType, readValue } from './values.ts';

type Texts = string | readonly string[] | undefined;

const own = <T>(table: Readonly<Record<string, T>> | undefined, key: string): T | undefined =>
  table && Object.hasOwn(table, key) ? table[key] : undefined;

function ofDatastream(name: string, id: string | undefined, object: DigitalObject | undefined): Texts {
  if (name === 'id') return id;
  const entry = object && id !== undefined ? findVersion(object, id) : undefined;
  if (!entry) return undefined;
  const { state, controlGroup } = entry.datastream;
  const { mimeType, formatUri, created, content, id: versionId } = entry.version;
  if (name === 'location') return isBytes(content) ? `${object?.pid}+${id}+${versionId}` : content.url;
  if (name === 'locationType') return controlGroup === 'X' ? undefined : isBytes(content) ? 'INTERNAL_ID' : 'URL';
  if (name === 'createdDate') return formatDate(created);
  if (name === 'contentLength') return String(sizeOf(content));
  return own<Texts>({ state, controlGroup, mimeType, formatUri }, name);
}

/** Splits as Java does. An empty owner left at the end would be every visitor's login. */
function ownersIn(ownerId: string, separator = ','): string[] {
  const owners = separator === ',' ? ownerId.split(',') : ownerId.replace(patternOf(separator), '\0').split('\0');
  return owners.length === 1 ? owners : owners.slice(0, owners.findLastIndex(Boolean) + 1);
}

function ofObject(name: string, { pid, enforcement }: Question, object: DigitalObject | undefined): Texts {
  if (name === 'pid') return pid ?? '';
  if (name === 'createdDate' || name === 'lastModifiedDate') return object && formatDate(object[name]);
  if (name === 'owner') return object && ownersIn(object.ownerId, enforcement?.ownerSeparator);
  return name === 'state' ? object?.state : undefined;
}

/** Gives one attribute of any call. */
type Source = (question: Question, stored: Stored | undefined) => Texts;

const RESOURCE_ID = `${XACML}resource:resource-id`;

const NOTHING: Source = () => undefined;

const models: Source = ({ user }, stored) => {
  // A rule against a model must not lapse because RELS-EXT is damaged.
  if (stored && 'RELS-EXT' in stored.problems && !isAdministrator(user))
    throw new PolicyError('RELS-EXT cannot be read');
  return stored && contentModels(stored.object.pid, stored.metadata['RELS-EXT']);
};

/** The actions that have a date, which is the present unless the caller gives one. */
const DATED =
  /^(getObjectProfile|list(Datastreams|Methods)|get(Datastreams|DatastreamDissemination|Dissemination)|purgeDatastream|compareDatastreamChecksum|validate)$/;

const asOf: Source = (question) => own(question.arguments, 'asOfDateTime') ?? policyDate(question.now);

/** The built-in methods have no objects behind them, and Fedora 3 makes up these values. */
const ofService =
  (key: string, ofBuiltIn: string, otherwise?: string): Source =>
  ({ action, arguments: given }) => {
    if (action !== 'getDissemination') return undefined;
    return own(given, 'sdef:pid') === 'fedora-system:3' ? ofBuiltIn : (own(given, key) ?? otherwise);
  };

const OF_RESOURCE: Readonly<Record<string, Source>> = {
  asOfDateTime: (question, stored) => (DATED.test(question.action) ? asOf(question, stored) : undefined),
  'datastream:asOfDateTime': (question, stored) =>
    question.action === 'getDatastream' ? asOf(question, stored) : undefined,
  'object:namespace': ({ pid, arguments: given }) => pid?.split(':')[0] ?? own(given, 'object:namespace') ?? '',
  'disseminator:state': ofService('disseminator:state', 'A', 'unknown'),
  'sdef:state': ofService('sdef:state', 'A'),
  'sdep:pid': ofService('sdep:pid', 'fedora-system:4'),
  'sdep:namespace': ofService('sdep:namespace', 'fedora-system'),
  'sdep:state': ofService('sdep:state', 'A'),
};

function ofResource({ id, type }: Designator): Source | undefined {
  if (id === HAS_MODEL) return models;
  if (id === RESOURCE_ID) return type === 'anyURI' ? ({ pid }) => pid ?? '' : NOTHING;
  if (!id.startsWith(`${FEDORA}resource:`)) return undefined;
  const key = id.slice(`${FEDORA}resource:`.length);
  const [kind, name = ''] = key.split(':');
  const special = own(OF_RESOURCE, key);
  if (special) return special;
  const given: Source = (question) => own(question.arguments, key);
  if (kind === 'object')
    return (question, stored) => ofObject(name, question, stored?.object) ?? given(question, stored);
  if (kind !== 'datastream') return given;
  return (question, stored) => ofDatastream(name, question.datastreamId, stored?.object) ?? given(question, stored);
}

const hostName =
  (end: keyof HostNames): Source =>
  ({ hostNames }) => {
    const name = hostNames?.[end];
    if (name === undefined) throw new PolicyError(`the host name of the ${end} is not known`);
    return name || undefined;
  };

export const HTTP = `${FEDORA}environment:httpRequest:`;
const OF_HTTP: Readonly<Record<string, Source>> = {
  clientIpAddress: ({ origin }) => origin.address,
  clientFqdn: hostName('client'),
  serverIpAddress: ({ origin }) => origin.serverAddress,
  serverFqdn: hostName('server'),
  serverPort: ({ origin }) => origin.serverPort?.toString(),
  method: ({ origin }) => origin.method,
  scheme: ({ origin }) => origin.scheme,
  protocol: ({ origin }) => origin.httpVersion && `HTTP/${origin.httpVersion}`,
  security: ({ origin }) => `${HTTP}security-${origin.scheme === 'https' ? 'secure' : 'insecure'}`,
  messageProtocol: ({ origin }) => `${HTTP}messageProtocol-${origin.protocol}`,
  contentLength: ({ origin }) => origin.contentLength,
  contentType: ({ origin }) => origin.contentType,
  // The proxy keeps no sessions, so no cookie names a valid one.
  sessionStatus: () => 'invalid',
  sessionEncoding: ({ origin }) => (origin.hasSessionCookie ? 'cookie' : undefined),
  // It tells of a login to Tomcat, and Fedora 3 checks logins itself.
  authType: NOTHING,
};

function ofEnvironment(id: string): Source | undefined {
  const name = id.replace(`${XACML}environment:current-`, 'current').replace(`${FEDORA}environment:`, '').toLowerCase();
  if (name === 'currentdatetime') return ({ now }) => formatDate(now);
  if (name === 'currentdate') return ({ now }) => `${formatDate(now).slice(0, 10)}Z`;
  if (name === 'currenttime') return ({ now }) => formatDate(now).slice(11);
  if (id === 'FEDORA_CONTEXT_NAME') return ({ baseUrl }) => baseUrl?.split('/').slice(3).join('');
  return id.startsWith(HTTP) ? own(OF_HTTP, id.slice(HTTP.length)) : undefined;
}

/** Each is made once, since a string that was just joined is slow to compare. */
const actionUris = new Map<string, string>();

function actionUri(name: string, prefix = ''): string {
  const uri = actionUris.get(name) ?? `${FEDORA}action:${prefix}${name}`;
  if (!actionUris.has(name)) actionUris.set(name, uri);
  return uri;
}

function ofSubject(id: string): Source {
  if (id === `${FEDORA}subject:loginId`) return ({ user }) => user?.name ?? '';
  return id === `${XACML}subject:subject-id` ? () => '' : ({ user }) => own(user?.attributes, id);
}

function findSource(designator: Designator): Source | undefined {
  const { category, id } = designator;
  if (category === 'Resource') return ofResource(designator);
  if (category === 'Environment') return ofEnvironment(id);
  if (category === 'Subject') return ofSubject(id);
  if (id === `${FEDORA}action:id`) return ({ action }) => actionUri(action, 'id-');
  if (id === `${FEDORA}action:api`) return ({ api }) => (api ? actionUri(api) : '');
  return id === `${XACML}action:action-id` ? () => '' : undefined;
}

/** Whether Fedora 3, as it is installed, knows the attribute. */
export const isKnownAttribute = (designator: Designator): boolean => findSource(designator) !== undefined;

/** It has no value, unless the old server had a source for it that we lack. */
const unknown =
  ({ id }: Designator): Source =>
  ({ enforcement }) => {
    if (enforcement?.hadOtherAttributes) throw new PolicyError(`the attribute ${id} cannot be supplied`);
    return undefined;
  };

/** An id is taken apart once for as long as its policy lives. Its value is looked up for each call. */
const sources = new WeakMap<Designator, Source>();

/** Any attribute can be had as a string. Dates and counts can also be had as what they are. */
const OTHER_TYPES: readonly DataType[] = ['date', 'time', 'dateTime', 'integer'];

export function attributesOf(question: Question, stored: Stored | undefined): Attributes {
  return (designator) => {
    let source = sources.get(designator);
    if (!source) {
      source = findSource(designator) ?? unknown(designator);
      sources.set(designator, source);
    }
    const found = source(question, stored) ?? [];
    const texts = typeof found === 'string' ? [found] : found;
    const { type } = designator;
    if (type === 'string' || designator.id === RESOURCE_ID) return texts;
    return OTHER_TYPES.includes(type) ? texts.flatMap((text) => readValue(type, text) ?? []) : [];
  };
}
