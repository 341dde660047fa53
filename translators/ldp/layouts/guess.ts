// Which layout a container that none recognises seems to have, as an entry for the config file.
import { isLiteral } from '../../model/triple.ts';
import { HAS_MODEL } from '../../model/vocabulary.ts';
import type { Statement } from '../graph.ts';
import { pidCandidates } from '../mapping/identity.ts';
import { type SiteLayout, siteLayoutsSchema } from './index.ts';

export interface Guess {
  readonly entry: Readonly<Record<string, unknown>>;
  readonly site: SiteLayout;
}

/** Layouts that store the PID come first. `namespace` stands in where a layout has lost the real one. */
export function guessLayout(path: string, statements: readonly Statement[], namespace: string): Guess | undefined {
  const owner = statements.find(({ predicate }) => /[#/]owner$/.test(predicate))?.predicate;
  const hasClass = statements.some(({ predicate, object }) => predicate === HAS_MODEL && isLiteral(object));
  const entries = [
    { layout: 'islandora' },
    { layout: 'unsw', prefixes: { ms21: owner?.replace(/owner$/, '') ?? 'http://example.org/ms21#' } },
    { layout: 'pcdm', pid: { fromPath: namespace } },
    ...(hasClass ? [{ layout: 'sufia6', pid: { fromPath: 'sufia' } }] : []),
  ];
  return entries
    .flatMap((entry) => siteLayoutsSchema.parse([entry]).map((site) => ({ entry, site })))
    .find(({ site }) => pidCandidates(site.layout, path, statements).length === 1);
}
