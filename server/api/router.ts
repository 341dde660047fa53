// Finds the routes for a URL.
import type { Route } from './route.ts';
import { ROUTES } from './routes.ts';

export interface Destination {
  readonly path: string;
  readonly query: string;
  /** One for each method that the path takes. */
  readonly routes: readonly Route[];
  /** As they stand in the URL. */
  readonly parameters: Readonly<Record<string, string | undefined>>;
}

interface Template {
  readonly segments: readonly string[];
  /** The parameter that each segment stands for, if it is not meant as it is written. */
  readonly names: readonly (string | undefined)[];
  readonly routes: readonly Route[];
}

/** By their number of segments. */
const templates: Template[][] = [];
for (const path of new Set(ROUTES.map((route) => route.path))) {
  const segments = path.split('/');
  const names = segments.map((segment) => /^\{(\w+)\}$/.exec(segment)?.[1]);
  const routes = ROUTES.filter((route) => route.path === path);
  templates[segments.length] = [...(templates[segments.length] ?? []), { segments, names, routes }];
}

const fits = ({ segments, names }: Template, given: readonly string[]): boolean =>
  given.every((segment, index) => (names[index] ? segment !== '' : segment === segments[index]));

export function destinationOf(url = ''): Destination {
  const mark = url.indexOf('?');
  let end = mark < 0 ? url.length : mark;
  const start = url.startsWith('/') ? 0 : (/^https?:\/\/[^/?]*/.exec(url)?.[0].length ?? 0);
  while (end > start && url[end - 1] === '/') end--;
  const path = url.slice(start, end);
  const given = path.split('/');
  // The path that comes first in the table wins.
  const found = templates[given.length]?.find((template) => fits(template, given));
  const parameters: Record<string, string | undefined> = {};
  found?.names.forEach((name, index) => {
    if (name) parameters[name] = given[index];
  });
  return { path, query: mark < 0 ? '' : url.slice(mark + 1), routes: found?.routes ?? [], parameters };
}
