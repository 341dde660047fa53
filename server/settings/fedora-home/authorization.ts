// How Fedora 3 was told to apply its policies, in fedora.fcfg and policy-enforcement.xml.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { patternOf } from '../../../translators/xacml/patterns.ts';
import { ENFORCE_MODES, type Enforcement, STOCK_ENFORCEMENT } from '../../../translators/xacml/request.ts';
import { attributeOf } from '../../../translators/xml/parser.ts';
import { childElements, descendants, descendantsNamed, type Element } from '../../../translators/xml/tree.ts';
import type { PolicySource } from '../../access/policies/policy-files.ts';
import { type Finding, feslRefusal, honoured, irrelevant, type Place, refusal, unclear } from './findings.ts';
import { beanNamed, classOf, type Located, propertyOf, springElements } from './spring-beans.ts';

export interface Authorization {
  readonly policies: PolicySource;
  readonly enforcement: Enforcement;
  readonly resourceIndex: boolean;
  readonly findings: readonly Finding[];
}

const POLICIES = 'data/fedora-xacml-policies/repository-policies';
const SECURITY = 'org.fcrepo.server.security.';
const OWN_FINDER = /^org\.fcrepo\.server\.security\.(Resource|Context)AttributeFinderModule$/;
const COMBINING =
  /^(?:com\.sun\.xacml|org\.jboss\.security\.xacml\.sunxacml)\.combine\.(?:Ordered)?(Deny|Permit)OverridesPolicyAlg$/;

const MODE_NOTES: Readonly<Record<Enforcement['mode'], string>> = {
  'enforce-policies': 'Every call needs a Permit',
  'permit-all-requests': 'No policy is asked',
  'deny-all-requests': "Every call is denied, apart from the proxy's own administration",
};

/** The modules that every call passes through, with the classes that Fedora 3 comes with. */
const STOCK_MODULES: Readonly<Record<string, RegExp>> = {
  Authorization: /\.server\.security\.DefaultAuthorization$/,
  Access: /\.server\.access\.DefaultAccess$/,
  Management: /\.server\.management\.(ManagementModule|DefaultManagement)$/,
};

const IRRELEVANT: Readonly<Record<string, string>> = {
  'VALIDATE-REPOSITORY-POLICIES': 'Every policy is checked, and one that fails denies',
  'VALIDATE-OBJECT-POLICIES-FROM-DATASTREAM': 'Every policy is checked, and one that fails denies',
  'VALIDATE-OBJECT-POLICIES-FROM-FILE': 'Fedora 3.8 does not read it',
  'REPOSITORY-POLICY-GUITOOL-POLICIES-DIRECTORY': 'Fedora 3.8 does not read it',
  'POLICY-SCHEMA-PATH': 'Policies are checked as XACML 1.0',
  doMediateDatastreams: 'A service fetches the input of a method as a visitor, and gets only what a visitor may read',
};

const foreignCode = (place: Place, className: string): Finding =>
  className.includes('.security.xacml.')
    ? feslRefusal(place)
    : refusal(place, 'The proxy cannot run this class, which may have refused calls', 'server-modules');

function policiesIn(home: string, named = POLICIES): PolicySource {
  // A home that was copied from another machine may name its own folder by the old path.
  const folder = [resolve(home, named), ...(named.endsWith(POLICIES) ? [join(home, POLICIES)] : [])].find((path) =>
    existsSync(path),
  );
  if (!folder && !named.endsWith(POLICIES)) return { folder: resolve(home, named), stock: true };
  // Fedora 3 puts its stock policies into `default` whenever that is missing.
  return { folder, stock: !folder || !existsSync(join(folder, 'default')) };
}

function moduleFindings(file: string, server: Element): Finding[] {
  const classes = childElements(server).flatMap((module) => {
    const [role = '', className] = [
      attributeOf(module, 'role')?.split('.').at(-1),
      attributeOf(module, 'class')?.trim(),
    ];
    const isForeign = className && Object.hasOwn(STOCK_MODULES, role) && !STOCK_MODULES[role]?.test(className);
    return isForeign ? foreignCode([file, `the ${role} module ${className}`], className) : [];
  });
  const decorators = descendantsNamed(server, 'param').flatMap((parameter) => {
    const [name = '', className = ''] = ['name', 'value'].map((key) => attributeOf(parameter, key)?.trim());
    const isForeign = /^decorator\d+$/.test(name) && className && !className.endsWith('.NotificationInvocationHandler');
    return isForeign ? foreignCode([file, `${name}=${className}`], className) : [];
  });
  return [...classes, ...decorators];
}

/** The classes of the beans that a list holds or refers to. */
function classesIn(all: readonly Located[], id: string): { file: string; className: string }[] {
  const list = beanNamed(all, id);
  return (list ? descendants(list.element).slice(1) : []).flatMap((element) => {
    const [file = '', reference] = [list?.file, element.local === 'ref' && attributeOf(element, 'bean')];
    const isMember = reference && list && childElements(list.element).includes(element);
    const className = isMember ? classOf(beanNamed(all, reference)) || reference : attributeOf(element, 'class');
    return className ? { file, className } : [];
  });
}

function enforcementPointFindings(all: readonly Located[]): Finding[] {
  const point = beanNamed(all, `${SECURITY}PolicyEnforcementPoint`);
  const parts = [...classesIn(all, 'policyFinderModules'), ...classesIn(all, 'resourceFinderModules')];
  const isStock =
    /^org\.fcrepo\.server\.security\.(PolicyFinderModule|impl\.(SimplePolicyLoader|(Default|ContextRegistering)PolicyEnforcementPoint))$/;
  return [
    ...[...parts, ...(point ? [{ file: point.file, className: classOf(point) }] : [])]
      .filter(({ className }) => !isStock.test(className))
      .map(({ file, className }) => foreignCode([file, className], className)),
    ...classesIn(all, 'attributeFinderModules')
      .filter(({ className }) => !OWN_FINDER.test(className))
      .map(({ file, className }) =>
        refusal(
          [file, className],
          'The proxy cannot supply its attributes, so a rule that names one will deny',
          'attribute-finders',
        ),
      ),
  ];
}

export function readAuthorization(home: string, file: string, server: Element | undefined): Authorization {
  const beans = springElements(join(home, 'server/config/spring'));
  const findings = [...(server ? moduleFindings(file, server) : []), ...enforcementPointFindings(beans)];
  const written = (name: string, within = server): string | undefined => {
    const parameter =
      within && descendantsNamed(within, 'param').findLast((each) => attributeOf(each, 'name') === name);
    return (parameter && attributeOf(parameter, 'value')) || undefined;
  };
  /** Gives the parameter's value, and notes what `judge` says of it. */
  const parameter = (
    name: string,
    judge: (place: Place, value: string) => Finding,
    within = server,
  ): string | undefined => {
    const value = written(name, within)?.trim() || undefined;
    if (value) findings.push(judge([file, `${name}=${value}`], value));
    return value;
  };
  const modeOf = (value?: string): Enforcement['mode'] | undefined => ENFORCE_MODES.find((known) => known === value);
  const mode = parameter('ENFORCE-MODE', (place, value) => {
    const known = modeOf(value);
    return known
      ? honoured(place, MODE_NOTES[known], 'enforceMode')
      : unclear(place, 'Fedora 3 knows no such mode', 'enforceMode');
  });
  const algorithm = parameter('XACML-COMBINING-ALGORITHM', (place, value) => {
    const effect = COMBINING.exec(value)?.[1];
    if (effect) return honoured(place, `One policy's ${effect} overrides the others`);
    return refusal(
      place,
      'The proxy combines policies only so that a Deny or a Permit overrides',
      'combining-algorithm',
    );
  });
  const policies = policiesIn(home, written('REPOSITORY-POLICIES-DIRECTORY')?.trim() || undefined);
  const applying = [policies.folder && `those in ${policies.folder}`, policies.stock && 'the built-in ones'];
  parameter('REPOSITORY-POLICIES-DIRECTORY', (place) =>
    honoured(place, `The policies are ${applying.filter(Boolean).join(' and ')}`, 'policies'),
  );
  const index =
    server && childElements(server).find((module) => attributeOf(module, 'role')?.endsWith('.ResourceIndex'));
  const isOff = (level?: string): boolean => Number(level) === 0;
  const level =
    index &&
    parameter(
      'level',
      (place, value) => honoured(place, `The resource index is ${isOff(value) ? 'off' : 'on'}`, 'resourceIndex'),
      index,
    );
  // In a whole fedora.fcfg, leaving the module out is another way to have no index.
  const lacksIndex = !index && written('POLICY-SCHEMA-PATH') !== undefined;
  if (lacksIndex)
    findings.push(honoured([file, 'no ResourceIndex module'], 'The resource index is off', 'resourceIndex'));
  for (const [name, note] of Object.entries(IRRELEVANT)) parameter(name, (place) => irrelevant(place, note));

  const finder = beanNamed(beans, `${SECURITY}ResourceAttributeFinderModule`);
  const inFcfg = written('OWNER-ID-SEPARATOR');
  const ownerSeparator = inFcfg ?? (finder && propertyOf(finder, 'ownerIdSeparator'));
  if (ownerSeparator) {
    const place: Place = inFcfg
      ? [file, `OWNER-ID-SEPARATOR=${inFcfg}`]
      : [finder?.file ?? '', `ownerIdSeparator=${ownerSeparator}`];
    try {
      patternOf(ownerSeparator);
    } catch (error) {
      throw new Error(`${place.join(': ')}: ${(error as Error).message}`);
    }
    findings.push(honoured(place, "An object's owners are split at it"));
  }
  return {
    policies,
    enforcement: {
      mode: modeOf(mode) ?? STOCK_ENFORCEMENT.mode,
      combining: COMBINING.exec(algorithm ?? '')?.[1] === 'Permit' ? 'permit-overrides' : 'deny-overrides',
      ownerSeparator: ownerSeparator || STOCK_ENFORCEMENT.ownerSeparator,
      hadOtherAttributes: findings.some(({ ignoredBy }) => ignoredBy === 'attribute-finders'),
    },
    resourceIndex: !isOff(level) && !lacksIndex,
    findings,
  };
}
