/** Where a value is kept: under a predicate, as the date of a PREMIS event of some type, or percent-encoded. */
export type Source = string | { readonly event: string } | { readonly percentEncoded: string };

/** Sources in order of preference. A write goes to each that the resource has, or else to the first. */
export type Field = readonly Source[];

export interface ObjectFields {
  readonly label: Field;
  readonly state: Field;
  readonly ownerId: Field;
  readonly createdDate: Field;
  readonly lastModifiedDate: Field;
}

export interface DatastreamFields {
  /** Without one, the binary's name is the id. */
  readonly id: Field;
  readonly label: Field;
  readonly state: Field;
  readonly formatUri: Field;
  readonly altIds: Field;
  /** The date of the first version. */
  readonly firstDate: Field;
  /** The date of the version that the binary holds. */
  readonly versionDate: Field;
}

export interface PidRule {
  /** The PID is the one value of the first of these predicates that is shaped like one. */
  readonly predicates: readonly string[];
  /** If any are given, only values in these namespaces count. */
  readonly namespaces: readonly string[];
  /** Where no predicate gives a PID, it is this namespace and the last segment of the path. */
  readonly fromPath?: string;
  /** Set if the last segment of the path is the whole PID. */
  readonly fromName?: true;
}

export interface Files {
  /** The predicate that leads from an object to its binaries. */
  readonly link: string;
  /** The type that each of them has. */
  readonly type: string;
  /** The datastream id by type, for a binary that is named by a UUID. */
  readonly ids: Readonly<Record<string, string>>;
}

/** How one migration laid out Fedora 3's objects in Fedora 4. It is plain data, read in both directions. */
export interface Layout {
  readonly name: string;
  readonly pid: PidRule;
  /** A container is an object only if it has one of these predicates or types. An empty list asks for none. */
  readonly markers: readonly string[];
  /** Nor is it one if it has one of these predicates, types or class names. */
  readonly notObjects: readonly string[];
  readonly object: ObjectFields;
  readonly datastream: DatastreamFields;
  /** Whether a datastream's state is written `A` and not `Active`. */
  readonly stateLetters: boolean;
  /** Predicates, types and event types that are the layout's own bookkeeping. */
  readonly ignored: readonly string[];
  /** Fedora 3 predicates that go by other names. The first is written, and all are read. */
  readonly predicates: Readonly<Record<string, readonly string[]>>;
  /** The content model that each `rdf:type` or class name stands for. */
  readonly models: Readonly<Record<string, string>>;
  /** The namespace of the content models that other class names stand for. */
  readonly modelNamespace?: string;
  /** The relationship to an object that being nested in it stands for, by its content model, or `*` for any. */
  readonly nesting: Readonly<Record<string, string>>;
  /** Where binaries need not be children of their object. */
  readonly files?: Files;
  /** Whether links may come from direct and indirect containers. */
  readonly membership: boolean;
  /** Whether a relationship to another object links to its resource, and not to its `info:fedora/` URI. */
  readonly linksResources: boolean;
  /** Whether PREMIS events lie elsewhere and link to the object, which makes each reading slower. */
  readonly inboundEvents: boolean;
  /** Which of the migration's restrictions are enforced. */
  readonly restrictions: {
    /** Hydra's authorisations, which point at the object. */
    readonly accessTo: boolean;
    /** WebAC's access lists, on the object or a container around it. */
    readonly accessControl: boolean;
    readonly embargo: boolean;
    readonly viewableBy: boolean;
  };
  /** Whether history lies in snapshots of the whole object. Snapshots of single binaries always count. */
  readonly objectSnapshots: boolean;
}

export function predicateOf(source: Source): string | undefined {
  return typeof source === 'string' ? source : 'percentEncoded' in source ? source.percentEncoded : undefined;
}

/** A class of a Ruby application, as ActiveFedora states models. */
export const isClassName = (text: string): boolean => /^[A-Z]\w*(::\w+)*$/.test(text);
