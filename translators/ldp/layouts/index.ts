// The layouts that a site can name, and how its config file adapts them and assigns them to containers.
import { z } from 'zod';
import { isAbsoluteUri } from '../../model/triple.ts';
import { isWithin } from '../paths.ts';
import { adapt, type Definition, definitionSchema, PREFIXES, toLayout } from './definition.ts';
import { islandora } from './islandora.ts';
import type { Layout } from './layout.ts';
import { migrationUtils } from './migration-utils.ts';
import { pcdm } from './pcdm.ts';
import { proxyLayout } from './proxy.ts';
import { sufia6 } from './sufia6.ts';
import { unsw } from './unsw.ts';

/** In the order in which to try them on content of unknown origin: the most particular first. */
const DEFINITIONS = { 'migration-utils': migrationUtils, islandora, unsw, pcdm, sufia6 } satisfies Record<
  string,
  Definition
>;

const LAYOUT_NAMES = Object.keys(DEFINITIONS) as (keyof typeof DEFINITIONS)[];

export interface SiteLayout {
  /** Its path below the container that the proxy serves, which is itself the empty path. */
  readonly container: string;
  readonly layout: Layout;
}

export interface Layouts {
  /** Those in which to look for an object at this path, in order. */
  at(path: string): readonly Layout[];
  /** The one that a manifest names. Its object may have been moved out of that layout's container. */
  named(name: string, path: string): Layout | undefined;
}

const entrySchema = z.looseObject({
  layout: z.enum(LAYOUT_NAMES, `must be one of ${LAYOUT_NAMES.join(', ')}`),
  container: z
    .string()
    .refine((path) => !/:\/\/|(^|\/)\.\.?(\/|$)/.test(path), 'must be a path below the container that is served')
    .transform((path) => `/${path}`.replace(/\/+/g, '/').replace(/\/$/, ''))
    .default(''),
  prefixes: z.record(z.string(), z.string().refine(isAbsoluteUri, 'must be a URI')).default({}),
});

function toSiteLayout(entry: z.output<typeof entrySchema>, context: z.RefinementCtx): SiteLayout {
  const { layout: name, container, prefixes, ...given } = entry;
  const refuse = (message: string, ...path: string[]): never => {
    context.addIssue({ code: 'custom', message, path });
    return z.NEVER;
  };
  if (name === 'unsw' && !prefixes.ms21) return refuse('is required, since the owner lies in it', 'prefixes', 'ms21');
  const known = { ...PREFIXES, ...prefixes };
  const changes = definitionSchema(known).safeParse(given);
  for (const issue of changes.error?.issues ?? []) context.addIssue({ ...issue });
  if (!changes.success) return z.NEVER;
  const layout = adapt(toLayout(name, DEFINITIONS[name], known), changes.data);
  if (layout.pid.predicates.length === 0 && !layout.pid.fromPath)
    return refuse('is required: the namespace of the PIDs, which this layout does not store', 'pid', 'fromPath');
  if (layout.pid.fromPath && layout.markers.length === 0)
    return refuse('is required with pid.fromPath, or every container would be an object', 'markers');
  return { container, layout };
}

export const siteLayoutsSchema = z.array(entrySchema.transform(toSiteLayout)).superRefine((entries, context) => {
  // A manifest knows its layout by name.
  for (const [index, { container, layout }] of entries.entries()) {
    if (entries.slice(0, index).some((other) => other.container === container && other.layout.name === layout.name))
      context.addIssue({ code: 'custom', message: `${layout.name} is given twice for one container`, path: [index] });
  }
});

/** As they are where a site says nothing. UNSW's cannot do without a prefix. */
const UNCONFIGURED = LAYOUT_NAMES.filter((name) => name !== 'unsw').map((name) => toLayout(name, DEFINITIONS[name]));

/** An object is looked for in the innermost container's layouts, and then in that of migration-utils. */
export function layoutsBelow(root: string, site: readonly SiteLayout[]): Layouts {
  const innermostFirst = site.toSorted((a, b) => b.container.length - a.container.length);
  const at = (path: string): Layout[] => {
    const around = innermostFirst.filter(({ container }) => isWithin(path, root + container));
    const own = around.filter(({ container }) => container === around[0]?.container).map(({ layout }) => layout);
    const isImplied = ({ name }: Layout): boolean =>
      name === 'migration-utils' && !own.some((given) => given.name === name);
    return [...own, ...UNCONFIGURED.filter(isImplied)];
  };
  const others = [...site.map(({ layout }) => layout), ...UNCONFIGURED, proxyLayout];
  return { at, named: (name, path) => [...at(path), ...others].find((layout) => layout.name === name) };
}
