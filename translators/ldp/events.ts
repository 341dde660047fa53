// Fedora 4's messages, which name a resource in their headers, in a JSON-LD body, or in both.
// Creation, modification, deletion and relocation all mean the same here: the resource must be read again.
import { z } from 'zod';
import { pathOf } from './rdf.ts';

export interface ResourceEvent {
  /** Of the resource itself: not of its description, snapshot or hash node. */
  readonly path: string;
  /** The program that wrote, where Fedora 4 says. */
  readonly userAgent?: string;
  /** Set if it tells only that a binary was snapshotted, which changes neither its bytes nor its triples. */
  readonly isSnapshot?: true;
}

const HEADER = 'org.fcrepo.jms.';

const many = <T extends z.ZodType>(item: T) => z.preprocess((value) => [value ?? []].flat(), z.array(item));
const bodySchema = z.object({
  id: z.string(),
  isPartOf: z.string().optional(),
  wasAttributedTo: many(z.object({ type: many(z.string()), name: z.string().optional() })),
});

function readBody(body: string, base: string): { path?: string; userAgent?: string } {
  try {
    const json = JSON.parse(body, (_key, value) =>
      value?.['@id'] || value?.['@type'] ? { id: value['@id'], type: value['@type'], ...value } : value,
    );
    const { id, isPartOf, wasAttributedTo } = bodySchema.parse(json);
    return {
      // The writer may know Fedora 4 by another address, or by none.
      path: id.startsWith('/') ? pathOf(id, '') : pathOf(id, isPartOf?.replace(/\/$/, '') ?? base),
      userAgent: wasAttributedTo.find(({ type }) => type.join().endsWith('SoftwareAgent'))?.name,
    };
  } catch {
    return {};
  }
}

/** A snapshot names no writer and touches the description alone. A revert names none either, but also touches the binary. */
function tellsOfSnapshot(headers: Readonly<Record<string, string>>): boolean {
  const types = headers[`${HEADER}resourceType`] ?? '';
  return (
    headers[`${HEADER}userAgent`] === undefined &&
    /^[^,]*#ResourceModification$/.test(headers[`${HEADER}eventType`] ?? '') &&
    types.includes('#NonRdfSourceDescription') &&
    !/#(Binary|NonRDFSource)\b/.test(types)
  );
}

/** Undefined for a message that names no resource. `base` is the URL of the REST root. */
export function readEvent(
  headers: Readonly<Record<string, string>>,
  body: string,
  base: string,
): ResourceEvent | undefined {
  const identifier = headers[`${HEADER}identifier`];
  const said =
    identifier === undefined ? readBody(body, base) : { path: identifier, userAgent: headers[`${HEADER}userAgent`] };
  if (said.path === undefined) return undefined;
  const path = said.path.replace(/(#|\/fcr:|\/jcr:).*/s, '').replace(/\/$/, '');
  return { path, userAgent: said.userAgent, isSnapshot: tellsOfSnapshot(headers) || undefined };
}
