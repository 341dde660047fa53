// What a view says, as digests. A manifest lists them, so that a native change shows as one that is not on the list.
import { digestOf, isBytes, sha1 } from '../../model/content.ts';
import { type Triple, tripleKey } from '../../model/triple.ts';
import type { Layout } from '../layouts/layout.ts';
import { essenceOf } from '../storable.ts';
import type { BinaryView, View } from './view.ts';

const digest = (text: string): string => sha1(text).slice(0, 12);

export const OBJECT_PROPERTIES = ['label', 'state', 'ownerId'] as const;
export const BINARY_PROPERTIES = ['content', 'mimeType', 'label', 'state', 'formatUri', 'altIds'] as const;
export type BinaryProperty = (typeof BINARY_PROPERTIES)[number];

export const tripleDigest = (triple: Triple): string => digest(tripleKey(triple));

export function objectDigest(view: View, property: (typeof OBJECT_PROPERTIES)[number]): string {
  return digest(JSON.stringify([property, view[property] ?? '']));
}

export function binaryDigest(binary: BinaryView, property: BinaryProperty): string {
  const { content, mimeType } = binary;
  const bytes = isBytes(content) ? digestOf(content) : content.url;
  const value = property === 'content' ? bytes : property === 'mimeType' ? essenceOf(mimeType) : binary[property];
  return digest(JSON.stringify([binary.name, property, value ?? '']));
}

export function valueDigestsOf(view: View): string[] {
  return [
    ...OBJECT_PROPERTIES.map((property) => objectDigest(view, property)),
    ...view.binaries.flatMap((binary) => BINARY_PROPERTIES.map((property) => binaryDigest(binary, property))),
    ...view.triples.map(tripleDigest),
  ];
}

const layoutDigests = new WeakMap<Layout, string>();

/** Leaves out what is empty or off, so that a new kind of setting does not change the digests in stored manifests. */
export function layoutDigest(layout: Layout): string {
  const isBlank = (value: unknown): boolean => !value || (typeof value === 'object' && Object.keys(value).length === 0);
  const mappedDigest = ({ restrictions: _unmapped, ...mapped }: Layout): string =>
    digest(JSON.stringify(mapped, (_key, value) => (isBlank(value) ? undefined : value)));
  const known = layoutDigests.get(layout) ?? mappedDigest(layout);
  layoutDigests.set(layout, known);
  return known;
}
