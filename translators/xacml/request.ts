// A call, as the attributes that Fedora 3 gives its policies.

import type { Metadata } from '../fedora3/metadata.ts';
import { contentModels } from '../fedora3/rels.ts';
import type { Restriction } from '../fedora4/restrictions.ts';
import { isBytes, sizeOf } from '../model/content.ts';
import { formatDate, type Instant } from '../model/dates.ts';
import { type DigitalObject, findVersion } from '../model/object.ts';
import { HAS_MODEL } from '../model/vocabulary.ts';
import type { Attributes } from './evaluate.ts';
import { XACML } from './expressions.ts';
import { type Designator, PolicyError } from './policy.ts';
import { type DataType, readValue } from './values.ts';

export const FEDORA = 'urn:fedora:names:fedora:2.1:';

export interface User {
  readonly name: string;
  readonly attributes: Readonly<Record<string, readonly string[]>>;
}

/** How a request came. */
export interface Origin {
  readonly address: string;
  readonly method: string;
  readonly scheme: string;
  readonly protocol: 'rest' | 'soap';
}

/** What a call adds, by the end of each id, as in `datastream:newMimeType`. */
export type Arguments = Readonly<Record<string, string | readonly string[] | undefined>>;

export interface Question {
  readonly user: User | undefined;
  readonly origin: Origin;
  readonly now: Instant;
  readonly action: string;
  readonly api: 'api-a' | 'api-m' | undefined;
  readonly pid?: string;
  readonly datastreamId?: string;
  readonly arguments?: Arguments;
}

/** What is known of the object that a call names. */
export interface Stored {
  readonly object: DigitalObject;
  readonly metadata: Metadata;
  readonly problems: object;
  readonly restrictions?: readonly Restriction[];
}

export const isAdministrator = (user: User | undefined): boolean =>
  user?.attributes.fedoraRole?.includes('administrator') ?? false;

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

function ofObject(name: string, pid: string | undefined, object: DigitalObject | undefined): Texts {
  if (name === 'pid') return pid ?? '';
  if (name === 'namespace') return pid?.split(':')[0] ?? '';
  if (name === 'createdDate' || name === 'lastModifiedDate') return object && formatDate(object[name]);
  return name === 'owner' ? object?.ownerId.split(',') : name === 'state' ? object?.state : undefined;
}

/** Gives one attribute of any call. */
type Source = (question: Question, stored: Stored | undefined) => Texts;

const NOTHING: Source = () => undefined;

const models: Source = ({ user }, stored) => {
  // A rule against a model must not lapse because RELS-EXT is damaged.
  if (stored && 'RELS-EXT' in stored.problems && !isAdministrator(user))
    throw new PolicyError('RELS-EXT cannot be read');
  return stored && contentModels(stored.object.pid, stored.metadata['RELS-EXT']);
};

function ofResource(id: string): Source {
  if (id === HAS_MODEL) return models;
  if (!id.startsWith(`${FEDORA}resource:`)) return id === `${XACML}resource:resource-id` ? () => '' : NOTHING;
  const key = id.slice(`${FEDORA}resource:`.length);
  const [kind, name = ''] = key.split(':');
  const given: Source = (question) => own(question.arguments, key);
  if (kind === 'object')
    return (question, stored) => ofObject(name, question.pid, stored?.object) ?? given(question, stored);
  if (kind !== 'datastream') return given;
  return (question, stored) => ofDatastream(name, question.datastreamId, stored?.object) ?? given(question, stored);
}

const HTTP = `${FEDORA}environment:httpRequest:`;
const OF_HTTP: Readonly<Record<string, Source>> = {
  clientIpAddress: ({ origin }) => origin.address,
  method: ({ origin }) => origin.method,
  scheme: ({ origin }) => origin.scheme,
  security: ({ origin }) => `${HTTP}security-${origin.scheme === 'https' ? 'secure' : 'insecure'}`,
  messageProtocol: ({ origin }) => `${HTTP}messageProtocol-${origin.protocol}`,
};

function ofEnvironment(id: string): Source {
  const name = id.replace(`${XACML}environment:current-`, 'current').replace(`${FEDORA}environment:`, '').toLowerCase();
  if (name === 'currentdatetime') return ({ now }) => formatDate(now);
  if (name === 'currentdate') return ({ now }) => `${formatDate(now).slice(0, 10)}Z`;
  if (name === 'currenttime') return ({ now }) => formatDate(now).slice(11);
  return (id.startsWith(HTTP) && own(OF_HTTP, id.slice(HTTP.length))) || NOTHING;
}

/** Each is made once, since a string that was just joined is slow to compare. */
const actionUris = new Map<string, string>();

function actionUri(name: string, prefix = ''): string {
  const uri = actionUris.get(name) ?? `${FEDORA}action:${prefix}${name}`;
  if (!actionUris.has(name)) actionUris.set(name, uri);
  return uri;
}

function findSource({ category, id }: Designator): Source {
  if (category === 'Resource') return ofResource(id);
  if (category === 'Environment') return ofEnvironment(id);
  if (category === 'Subject')
    return id === `${FEDORA}subject:loginId` ? ({ user }) => user?.name ?? '' : ({ user }) => own(user?.attributes, id);
  if (id === `${FEDORA}action:id`) return ({ action }) => actionUri(action, 'id-');
  return id === `${FEDORA}action:api` ? ({ api }) => (api ? actionUri(api) : '') : NOTHING;
}

/** An id is taken apart once for as long as its policy lives. Its value is looked up for each call. */
const sources = new WeakMap<Designator, Source>();

/** Any attribute can be had as a string. Dates and counts can also be had as what they are. */
const OTHER_TYPES: readonly DataType[] = ['date', 'time', 'dateTime', 'integer'];

export function attributesOf(question: Question, stored: Stored | undefined): Attributes {
  return (designator) => {
    let source = sources.get(designator);
    if (!source) {
      source = findSource(designator);
      sources.set(designator, source);
    }
    const found = source(question, stored) ?? [];
    const texts = typeof found === 'string' ? [found] : found;
    const { type } = designator;
    if (type === 'string') return texts;
    return OTHER_TYPES.includes(type) ? texts.flatMap((text) => readValue(type, text) ?? []) : [];
  };
}
