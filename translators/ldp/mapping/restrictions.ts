// What a migration restricted by other means than a POLICY.

import { type Metadata, relationshipsOf } from '../../fedora3/metadata.ts';
import { type Instant, parseXsdDate } from '../../model/dates.ts';
import { type DigitalObject, findDatastream } from '../../model/object.ts';
import { isLiteral, type Triple } from '../../model/triple.ts';
import { NS, RDF_TYPE } from '../../model/vocabulary.ts';
import type { User } from '../../xacml/request.ts';
import type { Restriction } from '../../xacml/restriction.ts';
import { linksOf, type Statement, textsOf } from '../graph.ts';
import type { Layout } from '../layouts/layout.ts';
import { isWithin } from '../paths.ts';

export const ACCESS_TO = `${NS.acl}accessTo`;
export const ACCESS_CONTROL = `${NS.acl}accessControl`;

const EVERYONE = ['public', 'anonymous user', `http://xmlns.com/foaf/0.1/Agent`];
const LOGGED_IN = ['registered', `${NS.acl}AuthenticatedAgent`];

export function admits({ users, roles, until }: Restriction, user: User | undefined, now: Instant): boolean {
  const known = user !== undefined && user.name !== 'anonymous';
  const held = [...EVERYONE, ...(known ? LOGGED_IN : []), ...(user?.attributes.fedoraRole ?? [])];
  return (
    (until !== undefined && now >= until) ||
    users.includes(user?.name ?? 'anonymous') ||
    roles.some((role) => held.includes(role))
  );
}

function nameIn(agent: string): string {
  const name = agent.replace(/^http:\/\/projecthydra\.org\/ns\/auth\/(person|group)#/, '');
  return name === agent
    ? name
    : (new URLSearchParams(`name=${name.replace(/[+&]/g, encodeURIComponent)}`).get('name') ?? name);
}

/** Who may read a resource by these authorisations. Undefined if anyone may. */
export function authorised(
  kind: 'accessTo' | 'accessControl',
  path: string,
  resource: readonly Statement[],
  authorisations: readonly (readonly Statement[])[],
): Restriction | undefined {
  const types = textsOf(resource, RDF_TYPE);
  const agents = authorisations.flatMap((each) => {
    const covers =
      linksOf(each, ACCESS_TO).some((target) => isWithin(path, target)) ||
      textsOf(each, `${NS.acl}accessToClass`).some((type) => types.includes(type));
    const modes = textsOf(each, `${NS.acl}mode`);
    const named = [...textsOf(each, `${NS.acl}agent`), ...textsOf(each, `${NS.acl}agentClass`)];
    // In Hydra, whoever may edit may read.
    const reads = (agent: string): boolean =>
      modes.includes(`${NS.acl}Read`) || (modes.includes(`${NS.acl}Write`) && nameIn(agent) !== agent);
    return covers ? named.filter(reads) : [];
  });
  const restriction = {
    kind,
    users: agents
      .filter((agent) => !agent.includes('/auth/group#'))
      .map(nameIn)
      .sort(),
    roles: agents
      .filter((agent) => !agent.includes('/auth/person#'))
      .map(nameIn)
      .sort(),
  };
  return restriction.roles.some((role) => EVERYONE.includes(role)) ? undefined : restriction;
}

/** UNSW's namespaces are not known, so its predicates go by their last part. */
const EMBARGO_END = /[#/]embargo_?(end_?|release_?)?(date|until)$/i;
const EMBARGO_LIFTED = /[#/]embargoRemoved$/i;
const VIEWABLE = (what: string): RegExp =>
  new RegExp(`^http://islandora\\.ca/ontology/rels(ext|int)#isViewableBy${what}$`);

function restrictionsIn(triples: readonly Triple[], switches: Layout['restrictions']): Restriction[] {
  const texts = (pattern: RegExp): string[] =>
    [
      ...new Set(
        triples.flatMap(({ predicate, object }) =>
          pattern.test(predicate) && isLiteral(object) && object.text ? object.text : [],
        ),
      ),
    ].sort();
  const found: Restriction[] = [];
  const [users, roles] = [texts(VIEWABLE('User')), texts(VIEWABLE('Role'))];
  if (switches.viewableBy && users.length + roles.length > 0) found.push({ kind: 'viewableBy', users, roles });
  const embargoed = switches.embargo && !texts(EMBARGO_LIFTED).some((text) => /^(true|yes|1)$/i.test(text));
  // A date that cannot be read never comes.
  for (const date of embargoed ? texts(EMBARGO_END) : [])
    found.push({ kind: 'embargo', users: [], roles: [], until: parseXsdDate(date) });
  return found;
}

export interface Restrictable {
  readonly object: DigitalObject;
  readonly metadata: Metadata;
  /** What the store states, which holds even if RELS-EXT cannot be read. */
  readonly triples: readonly Triple[];
  readonly hasManifest: boolean;
}

/** The restrictions that lie in an object's own relationships. */
export function statedRestrictions(
  { restrictions }: Layout,
  { object, metadata, triples, hasManifest }: Restrictable,
): Restriction[] {
  // The literals only mirror a POLICY, and count no more once a client has had one. Any other edit leaves them in force.
  const hadPolicy =
    findDatastream(object, 'POLICY') ||
    (hasManifest && object.auditTrail.some(({ componentId }) => componentId === 'POLICY'));
  const switches = { ...restrictions, viewableBy: restrictions.viewableBy && !hadPolicy };
  if (!switches.viewableBy && !switches.embargo) return [];
  const all = [...relationshipsOf(metadata), ...triples];
  return [...new Set(all.map(({ subject }) => subject))].flatMap((subject) =>
    restrictionsIn(
      all.filter((triple) => triple.subject === subject),
      switches,
    ).map((each) => ({ ...each, datastreamId: subject.split('/')[2] })),
  );
}
