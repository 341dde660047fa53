import { expect, test } from 'vitest';
import { attributesOf } from '../../../../translators/xacml/attributes.ts';
import { decide } from '../../../../translators/xacml/decide.ts';
import { namedPolicy } from '../../../../translators/xacml/read.ts';
import { STOCK_ENFORCEMENT } from '../../../../translators/xacml/request.ts';
import { apply, attribute, FEDORA, policy, rule, value } from '../../../support/xacml.ts';

const question = (enforcement, more = {}) => ({
  origin: { address: '192.0.2.7', method: 'GET', scheme: 'http', protocol: 'rest' },
  now: Date.parse('2020-01-02T03:04:05.678Z'),
  action: 'getObjectProfile',
  api: 'api-a',
  pid: 'a:1',
  enforcement: { ...STOCK_ENFORCEMENT, ...enforcement },
  ...more,
});
const only = (...args) => namedPolicy('test', () => policy([rule(...args)]));
const [PERMIT, DENY] = [only('Permit'), only('Deny')];
const denyOn = (category, id) =>
  only('Deny', { condition: apply('string-is-in', value('x'), attribute(category, id)) });

test.each([
  [{}, [PERMIT, DENY], 'deny'],
  [{ combining: 'permit-overrides' }, [DENY, PERMIT], 'permit'],
  [{ combining: 'permit-overrides' }, [DENY], 'deny'],
  [{ combining: 'permit-overrides' }, [PERMIT, { name: 'bad', problem: 'ill-formed' }], 'deny'],
  [{ mode: 'permit-all-requests' }, [DENY], 'permit'],
  [{ mode: 'deny-all-requests' }, [PERMIT], 'deny'],
  [{}, [PERMIT, denyOn('Resource', 'urn:own')], 'permit'],
  [{ hadOtherAttributes: true }, [PERMIT, denyOn('Resource', 'urn:own')], 'deny'],
  [{}, [PERMIT, denyOn('Environment', `${FEDORA}:environment:httpRequest:clientFqdn`)], 'deny'],
])('the decision under %j: %#', (enforcement, policies, answer) => {
  expect(decide(question(enforcement), undefined, policies).answer).toBe(answer);
});

test('what a migration restricted stays closed where no policy is asked', () => {
  const stored = { restrictions: [{ kind: 'viewableBy', users: ['ada'], roles: [] }] };
  expect(decide(question({ mode: 'permit-all-requests' }), stored, []).answer).toBe('deny');
});

const resource = (id, asked, stored = undefined) =>
  attributesOf(asked, stored)({ category: 'Resource', id: `${FEDORA}:resource:${id}`, type: 'string' });

test.each([
  ['a,b,', ',', ['a', 'b']],
  ['', ',', ['']],
  ['a,b; c', ' *(;) *', ['a,b', 'c']],
])('the owners %j, split at %j, are %j', (ownerId, ownerSeparator, owners) => {
  expect(resource('object:owner', question({ ownerSeparator }), { object: { ownerId } })).toEqual(owners);
});

test.each([
  ['asOfDateTime', {}, ['2020-01-02T03:04:05Z']],
  ['asOfDateTime', { action: 'getDatastream' }, []],
  ['datastream:asOfDateTime', { action: 'getDatastream' }, ['2020-01-02T03:04:05Z']],
  ['object:namespace', { action: 'getNextPid', pid: undefined, arguments: { 'object:namespace': 'b' } }, ['b']],
  ['disseminator:state', { action: 'getDissemination' }, ['unknown']],
  ['sdep:pid', { action: 'getDissemination', arguments: { 'sdef:pid': 'fedora-system:3' } }, ['fedora-system:4']],
])('%s of %j is %j', (id, more, values) => {
  expect(resource(id, question({}, more))).toEqual(values);
});
