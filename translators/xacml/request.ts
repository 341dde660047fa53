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
import { PolicyError } from './policy.ts';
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
  const location = isBytes(content) ? `${object?.pid}+${id}+${versionId}` : content.url;
  const locationType = controlGroup === 'X' ? undefined : isBytes(content) ? 'INTERNAL_ID' : 'URL';
  const dates = name === 'createdDate' ? { createdDate: formatDate(created) } : {};
  return own<Texts>(
    {
      state,
      controlGroup,
      mimeType,
      formatUri,
      location,
      locationType,
      contentLength: String(sizeOf(content)),
      ...dates,
    },
    name,
  );
}

function ofObject(name: string, pid: string | undefined, object: DigitalObject | undefined): Texts {
  if (name === 'pid') return pid ?? '';
  if (name === 'namespace') return pid?.split(':')[0] ?? '';
  if (name === 'createdDate' || name === 'lastModifiedDate') return object && formatDate(object[name]);
  return name === 'owner' ? object?.ownerId.split(',') : name === 'state' ? object?.state : undefined;
}

function ofResource(id: string, question: Question, stored: Stored | undefined): Texts {
  if (id === HAS_MODEL) {
    // A rule against a model must not lapse because RELS-EXT is damaged.
    if (stored && 'RELS-EXT' in stored.problems && !isAdministrator(question.user))
      throw new PolicyError('RELS-EXT cannot be read');
    return stored && contentModels(stored.object.pid, stored.metadata['RELS-EXT']);
  }
  if (!id.startsWith(`${FEDORA}resource:`)) return id === `${XACML}resource:resource-id` ? '' : undefined;
  const key = id.slice(`${FEDORA}resource:`.length);
  const [kind, name = ''] = key.split(':');
  const given = own(question.arguments, key);
  if (kind === 'object') return ofObject(name, question.pid, stored?.object) ?? given;
  return (kind === 'datastream' ? ofDatastream(name, question.datastreamId, stored?.object) : undefined) ?? given;
}

function ofEnvironment(id: string, { now, origin }: Question): Texts {
  const name = id.replace(`${XACML}environment:current-`, 'current').replace(`${FEDORA}environment:`, '').toLowerCase();
  if (name === 'currentdatetime') return formatDate(now);
  if (name === 'currentdate') return `${formatDate(now).slice(0, 10)}Z`;
  if (name === 'currenttime') return formatDate(now).slice(11);
  const http = `${FEDORA}environment:httpRequest:`;
  const values = {
    clientIpAddress: origin.address,
    method: origin.method,
    scheme: origin.scheme,
    security: `${http}security-${origin.scheme === 'https' ? 'secure' : 'insecure'}`,
    messageProtocol: `${http}messageProtocol-${origin.protocol}`,
  };
  return id.startsWith(http) ? own(values, id.slice(http.length)) : undefined;
}

/** Any attribute can be had as a string. Dates and counts can also be had as what they are. */
const OTHER_TYPES: readonly DataType[] = ['date', 'time', 'dateTime', 'integer'];

export function attributesOf(question: Question, stored: Stored | undefined): Attributes {
  const { user, action, api } = question;
  const textsOf = (category: string, id: string): Texts => {
    if (category === 'Resource') return ofResource(id, question, stored);
    if (category === 'Environment') return ofEnvironment(id, question);
    if (category === 'Subject')
      return id === `${FEDORA}subject:loginId` ? (user?.name ?? '') : own(user?.attributes, id);
    if (id === `${FEDORA}action:id`) return `${FEDORA}action:id-${action}`;
    return id === `${FEDORA}action:api` ? (api ? `${FEDORA}action:${api}` : '') : undefined;
  };
  return ({ category, id, type }) => {
    const texts = [textsOf(category, id) ?? []].flat();
    if (type === 'string') return texts;
    return OTHER_TYPES.includes(type) ? texts.flatMap((text) => readValue(type, text) ?? []) : [];
  };
}
