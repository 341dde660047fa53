// Builds XACML 1.0 for tests.
const XACML = 'urn:oasis:names:tc:xacml:1.0';
export const FEDORA = 'urn:fedora:names:fedora:2.1';

const typeUri = (type) =>
  type.endsWith('Duration')
    ? `http://www.w3.org/TR/2002/WD-xquery-operators-20020816#${type}`
    : type.endsWith('Name')
      ? `${XACML}:data-type:${type}`
      : `http://www.w3.org/2001/XMLSchema#${type}`;

export const value = (text, type = 'string') => `<AttributeValue DataType="${typeUri(type)}">${text}</AttributeValue>`;
export const apply = (name, ...args) => `<Apply FunctionId="${XACML}:function:${name}">${args.join('')}</Apply>`;
export const func = (name) => `<Function FunctionId="${XACML}:function:${name}"/>`;
export const attribute = (category, id, type = 'string', more = '') =>
  `<${category}AttributeDesignator AttributeId="${id}" DataType="${typeUri(type)}" ${more}/>`;

export const ROLE = attribute('Subject', 'fedoraRole');
export const LOGIN = attribute('Subject', `${FEDORA}:subject:loginId`);

export const match = (category, id, text, name = 'string-equal') =>
  `<${category}><${category}Match MatchId="${XACML}:function:${name}">${value(text)}${attribute(category, `${FEDORA}:${id}`)}</${category}Match></${category}>`;
export const action = (name) => match('Action', 'action:id', `${FEDORA}:action:id-${name}`);
export const api = (name) => match('Action', 'action:api', `${FEDORA}:action:${name}`);

const target = ({ actions = ['<AnyAction/>'], resources = ['<AnyResource/>'] } = {}) =>
  `<Target><Subjects><AnySubject/></Subjects><Resources>${resources.join('')}</Resources><Actions>${actions.join('')}</Actions></Target>`;

export const rule = (effect, { id = effect, condition = '', ...where } = {}) =>
  `<Rule RuleId="${id}" Effect="${effect}">${target(where)}${condition.replace(/^<Apply/, '<Condition').replace(/Apply>$/, 'Condition>')}</Rule>`;

export const policy = (rules, algorithm = 'first-applicable') =>
  `<Policy xmlns="${XACML}:policy" PolicyId="test" RuleCombiningAlgId="${XACML}:rule-combining-algorithm:${algorithm}">${target()}${rules.join('')}</Policy>`;

export const policySet = (policies, algorithm) =>
  `<PolicySet xmlns="${XACML}:policy" PolicySetId="set" PolicyCombiningAlgId="${XACML}:policy-combining-algorithm:${algorithm}">${target()}${policies.join('')}</PolicySet>`;

const anyOf = (designator, names) =>
  apply('string-at-least-one-member-of', designator, apply('string-bag', ...names.map((name) => value(name))));

/** The condition of Islandora's rules. */
export const unless = ({ users = [], roles = [] }) =>
  apply('not', apply('or', anyOf(LOGIN, ['fedoraAdmin', ...users]), anyOf(ROLE, ['administrator', ...roles])));

const MANAGEMENT =
  'ingest addDatastream modifyDatastreamByReference modifyDatastreamByValue modifyObject purgeObject purgeDatastream setDatastreamState setDatastreamVersionable upload';

/** A policy in the shape that Islandora's editor gives. */
export const islandoraPolicy = ({ streams, managing, viewing }) =>
  policy([
    streams &&
      rule('Deny', {
        id: 'deny-dsid-mime',
        actions: [action('getDatastreamDissemination')],
        resources: streams.matches,
        condition: unless(streams),
      }),
    managing &&
      rule('Deny', {
        id: 'deny-management-functions',
        actions: MANAGEMENT.split(' ').map(action),
        condition: unless(managing),
      }),
    viewing &&
      rule('Deny', {
        id: 'deny-access-functions',
        actions: [api('api-a'), action('getDatastreamHistory')],
        condition: unless(viewing),
      }),
    rule('Permit', { id: 'allow-everything-else' }),
  ]);
