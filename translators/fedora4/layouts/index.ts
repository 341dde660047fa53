import type { Layout } from './layout.ts';
import { migrationUtils } from './migration-utils.ts';
import { proxyLayout } from './proxy.ts';

/** The layouts in which to look for an object at this path, in order. */
export type LayoutsAt = (path: string) => readonly Layout[];

export const BUILT_IN_LAYOUTS: readonly Layout[] = [proxyLayout, migrationUtils];

export const defaultLayouts: LayoutsAt = () => [migrationUtils];
