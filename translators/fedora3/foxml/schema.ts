// The structure that FOXML must have, as a table.
import { parseXsdDate } from '../../model/dates.ts';
import { isDatastreamId, isPid } from '../../model/identifiers.ts';
import { isControlGroup, isState, MAX_LABEL_LENGTH } from '../../model/object.ts';
import { NS, RDF_TYPE } from '../../model/vocabulary.ts';
import type { Tag } from '../../xml/parser.ts';

export const FOXML = 'info:fedora/fedora-system:def/foxml#';

export type FoxmlVersion = '1.0' | '1.1';

export const PROPERTY = {
  state: `${NS.model}state`,
  label: `${NS.model}label`,
  ownerId: `${NS.model}ownerId`,
  createdDate: `${NS.model}createdDate`,
  lastModifiedDate: `${NS.view}lastModifiedDate`,
} as const;

/** Says what a value must be, if it is not. */
type Check = (value: string) => string | undefined;

const must =
  (what: string, test: (value: string) => boolean): Check =>
  (value) =>
    test(value) ? undefined : what;
const oneOf = (...values: string[]): Check => must(values.join(' or '), (value) => values.includes(value));
const anything: Check = () => undefined;
const id = must('an XML name of at most 64 characters, without a colon', isDatastreamId);

interface Rule {
  /** Matches the children's names, each followed by a space. */
  readonly children?: { readonly pattern: RegExp; readonly inWords: string };
  readonly required?: Readonly<Record<string, Check>>;
  readonly optional?: Readonly<Record<string, Check>>;
}

const RULES: Readonly<Record<string, Rule>> = {
  digitalObject: {
    children: { pattern: /^objectProperties (datastream )*$/, inWords: 'objectProperties and then datastreams' },
    required: { VERSION: oneOf('1.1') },
    optional: { PID: must('a PID of at most 64 characters, such as demo:1', isPid), FEDORA_URI: anything },
  },
  objectProperties: {
    children: { pattern: /^(property )+(extproperty )*$/, inWords: 'at least one property, before any extproperty' },
  },
  property: { required: { NAME: oneOf(...Object.values(PROPERTY)), VALUE: anything } },
  extproperty: { required: { NAME: anything, VALUE: anything } },
  datastream: {
    children: { pattern: /^(datastreamVersion )+$/, inWords: 'at least one datastreamVersion' },
    required: { ID: id, CONTROL_GROUP: must('X, M, E or R', isControlGroup) },
    optional: {
      STATE: must('A, I or D', isState),
      VERSIONABLE: oneOf('true', 'false', '1', '0'),
      FEDORA_URI: anything,
    },
  },
  datastreamVersion: {
    children: {
      pattern: /^(contentDigest )?(xmlContent|contentLocation|binaryContent) $/,
      inWords: 'one of xmlContent, contentLocation and binaryContent, after any contentDigest',
    },
    required: { ID: anything, MIMETYPE: anything },
    optional: {
      LABEL: must(`at most ${MAX_LABEL_LENGTH} characters`, (label) => label.length <= MAX_LABEL_LENGTH),
      CREATED: must('a date and time', (date) => date.includes('T') && parseXsdDate(date) !== undefined),
      SIZE: must('a whole number', (size) => /^\s*[+-]?\d+\s*$/.test(size)),
      ALT_IDS: anything,
      FORMAT_URI: anything,
    },
  },
  contentDigest: {
    optional: {
      TYPE: oneOf('MD5', 'SHA-1', 'SHA-256', 'SHA-384', 'SHA-512', 'HAVAL', 'TIGER', 'WHIRLPOOL', 'DISABLED'),
      DIGEST: anything,
    },
  },
  contentLocation: { required: { TYPE: oneOf('URL', 'INTERNAL_ID'), REF: must('a URL', (ref) => ref.trim() !== '') } },
  xmlContent: {},
  binaryContent: {},
};

const RULES_1_0: typeof RULES = {
  ...RULES,
  digitalObject: {
    children: {
      pattern: /^objectProperties (datastream |disseminator )*$/,
      inWords: 'objectProperties and then datastreams and disseminators',
    },
    optional: RULES.digitalObject?.optional,
  },
  property: {
    required: { NAME: oneOf(...Object.values(PROPERTY), RDF_TYPE, `${NS.model}contentModel`), VALUE: anything },
  },
  disseminator: {
    required: { ID: anything },
    optional: { BDEF_CONTRACT_PID: anything, STATE: anything, VERSIONABLE: anything, FEDORA_URI: anything },
  },
};

function ruleOf(local: string, version: FoxmlVersion): Rule | undefined {
  const rules = version === '1.0' ? RULES_1_0 : RULES;
  return Object.hasOwn(rules, local) ? rules[local] : undefined;
}

/** What is wrong with this element's name or attributes, if anything. */
export function tagProblem(tag: Tag, version: FoxmlVersion): string | undefined {
  const rule = tag.uri === FOXML ? ruleOf(tag.local, version) : undefined;
  if (!rule) return `${tag.name} is not an element of FOXML ${version}`;
  const checks = new Map(Object.entries({ ...rule.required, ...rule.optional }));
  for (const { name, uri, value } of tag.attributes) {
    if (uri === NS.xsi || (uri && tag.local === 'digitalObject')) continue;
    const check = checks.get(name);
    if (!check) return `${tag.local} has no attribute ${name}`;
    const wanted = check(value);
    if (wanted) return `${name} of ${tag.local} is "${value.slice(0, 80)}" and must be ${wanted}`;
  }
  const missing = Object.keys(rule.required ?? {}).find((name) => !tag.attributes.some((given) => given.name === name));
  return missing && `${tag.local} lacks the attribute ${missing}`;
}

export function childrenProblem(local: string, children: readonly string[], version: FoxmlVersion): string | undefined {
  const { pattern = /^$/, inWords = 'no elements' } = ruleOf(local, version)?.children ?? {};
  return pattern.test(children.map((child) => `${child} `).join('')) ? undefined : `${local} must hold ${inWords}`;
}
