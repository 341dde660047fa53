// Policies with the effect of those that Fedora 3 is installed with, for a site that has none of its own.
import type { Category, Designator, Effect, Expression, Match, NamedPolicy, Target } from './policy.ts';
import { FEDORA } from './request.ts';

const attribute = (category: Category, id: string): Designator => ({
  kind: 'designator',
  category,
  id,
  type: 'string',
  mustBePresent: false,
});
const apply = (name: string, ...args: Expression[]): Expression => ({ kind: 'apply', name, args });

const isAny = (designator: Designator, ...values: string[]): Match[][] =>
  values.map((value) => [{ name: 'string-equal', value, designator }]);
const lacks = (designator: Designator, ...values: string[]): Expression =>
  apply(
    'not',
    apply(
      'string-at-least-one-member-of',
      designator,
      apply('string-bag', ...values.map((value) => ({ kind: 'value', value }) as const)),
    ),
  );

const role = attribute('Subject', 'fedoraRole');
const resource = (name: string): Designator => attribute('Resource', `${FEDORA}resource:${name}`);
const action = (name: string): Match[][] =>
  isAny(attribute('Action', `${FEDORA}action:id`), `${FEDORA}action:id-${name}`);
const api = (name: string): Match[][] => isAny(attribute('Action', `${FEDORA}action:api`), `${FEDORA}action:${name}`);
const stateIs = (kind: string, ...states: string[]): Match[][] => isAny(resource(`${kind}:state`), ...states);

const othersThanAdministrators = lacks(role, 'administrator');
const clientAddress = attribute('Environment', `${FEDORA}environment:httpRequest:clientIpAddress`);
const LOOPBACK = ['127.0.0.1', '0:0:0:0:0:0:0:1'];

/** The addresses that may use API-M besides loopback. */
export type Managers = readonly string[] | 'any';

function policy(id: string, effect: Effect, target: Target, condition?: Expression): NamedPolicy {
  const rules = [{ id: effect.toLowerCase(), target: [], condition, effect }];
  return { name: 'the built-in policies', policy: { id, target, algorithm: 'first-applicable', rules } };
}

export const stockPolicies = (managers: Managers = []): NamedPolicy[] => [
  policy('administrators-may-do-all', 'Permit', [isAny(role, 'administrator')]),
  policy('anyone-may-read', 'Permit', [[...api('api-a'), ...action('oai'), ...action('serverStatus')]]),
  ...(managers === 'any'
    ? []
    : [
        policy(
          'management-only-from-loopback',
          'Deny',
          [[...api('api-m'), ...action('reloadPolicies')]],
          lacks(clientAddress, ...LOOPBACK, ...managers),
        ),
      ]),
  policy(
    'inactive-and-deleted-are-closed',
    'Deny',
    [[...stateIs('object', 'I', 'D'), ...stateIs('datastream', 'I', 'D')]],
    othersThanAdministrators,
  ),
  policy('policy-is-closed', 'Deny', [isAny(resource('datastream:id'), 'POLICY')], othersThanAdministrators),
  policy(
    'only-deleted-objects-are-purged',
    'Deny',
    [stateIs('object', 'A', 'I'), action('purgeObject')],
    othersThanAdministrators,
  ),
  policy(
    'only-deleted-datastreams-are-purged',
    'Deny',
    [stateIs('datastream', 'A', 'I'), action('purgeDatastream')],
    othersThanAdministrators,
  ),
];
