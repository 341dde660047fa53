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

/** How one migration laid out Fedora 3's objects in Fedora 4. It is plain data, read in both directions. */
export interface Layout {
  readonly name: string;
  /** The PID is the one value of the first of these predicates that is shaped like one. */
  readonly pid: { readonly predicates: readonly string[] };
  /** A container is an object only if it has one of these predicates or types. An empty list asks for none. */
  readonly markers: readonly string[];
  readonly object: ObjectFields;
  readonly datastream: DatastreamFields;
  /** Whether a datastream's state is written `A` and not `Active`. */
  readonly stateLetters: boolean;
  /** Predicates and types that are the layout's own bookkeeping, and no relationship. */
  readonly ignored: readonly string[];
  /** Fedora 3 predicates that go by other names. The first is written, and all are read. */
  readonly predicates: Readonly<Record<string, readonly string[]>>;
  /** The content model that each `rdf:type` stands for. */
  readonly models: Readonly<Record<string, string>>;
  /** Whether a relationship to another object links to its resource, and not to its `info:fedora/` URI. */
  readonly linksResources: boolean;
  /** Whether history lies in snapshots of the whole object. Snapshots of single binaries always count. */
  readonly objectSnapshots: boolean;
}

export function predicateOf(source: Source): string | undefined {
  return typeof source === 'string' ? source : 'percentEncoded' in source ? source.percentEncoded : undefined;
}
