// A layout as it is written down, by us or in a site's config file: with prefixed names, and only what it needs.
import { z } from 'zod';
import { DC_ELEMENTS } from '../../fedora3/datastreams/dublin-core.ts';
import { isDatastreamId, isPid, splitName } from '../../model/identifiers.ts';
import { isAbsoluteUri } from '../../model/triple.ts';
import { NS } from '../../model/vocabulary.ts';
import { isClassName, type Layout } from './layout.ts';

export type Prefixes = Readonly<Record<string, string>>;

export const PREFIXES: Prefixes = {
  ...NS,
  bibo: 'http://purl.org/ontology/bibo/',
  foaf: 'http://xmlns.com/foaf/0.1/',
  use: 'http://pcdm.org/use#',
  vivo: 'http://vivoweb.org/ontology/core#',
  works: 'http://projecthydra.org/works/models#',
};

const FULL_URI = /^(\w+:\/\/|info:|urn:|tag:)/;

export function definitionSchema(prefixes: Prefixes) {
  const expand = (name: string, context: z.RefinementCtx): string => {
    const [, prefix = '', local = ''] = /^([^:]*):(.*)$/s.exec(name) ?? [];
    const known = Object.hasOwn(prefixes, prefix);
    const uri = known && !local.startsWith('//') ? prefixes[prefix] + local : name;
    if (prefix && !known && !FULL_URI.test(name)) context.addIssue(`the prefix "${prefix}" is not among the prefixes`);
    // Fedora 4 accepts any other predicate, and can then never read the resource again.
    else if (!isAbsoluteUri(uri) || !splitName(uri)) context.addIssue(`"${name}" is not a URI that ends in a name`);
    return uri;
  };
  const uri = z.string().transform(expand);
  const uriOrClass = z.string().transform((name, context) => (isClassName(name) ? name : expand(name, context)));
  const pid = z.string().refine(isPid, 'must be a PID');
  const namespace = z.string().refine((name) => isPid(`${name}:1`), 'must be letters, digits, dots and dashes');
  const list = <T extends z.ZodType>(item: T) =>
    z.preprocess((value: z.input<T> | z.input<T>[]) => (Array.isArray(value) ? value : [value]), z.array(item));
  const field = list(z.union([uri, z.strictObject({ event: uri }), z.strictObject({ percentEncoded: uri })]));
  const fields = <Name extends string>(...names: Name[]) =>
    z.strictObject(Object.fromEntries(names.map((name) => [name, field])) as Record<Name, typeof field>).partial();
  return z
    .strictObject({
      pid: z.strictObject({ predicates: list(uri), namespaces: list(namespace), fromPath: namespace }).partial(),
      markers: list(uri),
      notObjects: list(uriOrClass),
      object: fields('label', 'state', 'ownerId', 'createdDate', 'lastModifiedDate'),
      datastream: fields('id', 'label', 'state', 'formatUri', 'altIds', 'firstDate', 'versionDate'),
      stateLetters: z.boolean(),
      ignored: list(uri),
      predicates: z.record(uri, list(uri)),
      models: z.record(uriOrClass, pid),
      modelNamespace: namespace,
      nesting: z.record(
        z.string().refine((model) => model === '*' || isPid(model), 'must be a PID or *'),
        uri,
      ),
      files: z.strictObject({
        link: uri,
        type: uri,
        ids: z.record(uri, z.string().refine(isDatastreamId, 'must be a datastream id')).default({}),
      }),
      membership: z.boolean(),
      linksResources: z.boolean(),
      inboundEvents: z.boolean(),
      objectSnapshots: z.boolean(),
      restrictions: z
        .strictObject({
          accessTo: z.boolean(),
          accessControl: z.boolean(),
          embargo: z.boolean(),
          viewableBy: z.boolean(),
        })
        .partial(),
    })
    .partial();
}

type Schema = ReturnType<typeof definitionSchema>;
export type Definition = z.input<Schema>;

/** Fields, markers and switches replace the layout's own. Tables and the two lists of exceptions add to them. */
export function adapt(layout: Layout, changes: z.output<Schema>): Layout {
  return {
    ...layout,
    ...changes,
    pid: { ...layout.pid, ...changes.pid },
    object: { ...layout.object, ...changes.object },
    datastream: { ...layout.datastream, ...changes.datastream },
    notObjects: [...layout.notObjects, ...(changes.notObjects ?? [])],
    ignored: [...layout.ignored, ...(changes.ignored ?? [])],
    predicates: { ...layout.predicates, ...changes.predicates },
    models: { ...layout.models, ...changes.models },
    nesting: { ...layout.nesting, ...changes.nesting },
    restrictions: { ...layout.restrictions, ...changes.restrictions },
  };
}

const BLANK: Omit<Layout, 'name'> = {
  pid: { predicates: [], namespaces: [] },
  markers: [],
  notObjects: [],
  object: { label: [], state: [], ownerId: [], createdDate: [], lastModifiedDate: [] },
  datastream: { id: [], label: [], state: [], formatUri: [], altIds: [], firstDate: [], versionDate: [] },
  stateLetters: false,
  ignored: [],
  predicates: {},
  models: {},
  nesting: {},
  membership: false,
  linksResources: false,
  inboundEvents: false,
  objectSnapshots: false,
  restrictions: { accessTo: false, accessControl: false, embargo: false, viewableBy: false },
};

export function toLayout(name: string, definition: Definition, prefixes: Prefixes = PREFIXES): Layout {
  return adapt({ name, ...BLANK }, definitionSchema(prefixes).parse(definition));
}

/** Reads each element of DC under these prefixes, and writes it under the first. */
export function dublinCoreIn(...prefixes: string[]): Record<string, string[]> {
  return Object.fromEntries(DC_ELEMENTS.map((name) => [`dc:${name}`, prefixes.map((prefix) => `${prefix}:${name}`)]));
}
