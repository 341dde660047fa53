import { expect, test } from 'vitest';
import { attributesOf } from '../../../../translators/xacml/attributes.ts';
import { decide } from '../../../../translators/xacml/decide.ts';
import { evaluate } from '../../../../translators/xacml/evaluate.ts';
import { namedPolicy } from '../../../../translators/xacml/read.ts';
import {
  action,
  apply,
  attribute,
  FEDORA,
  func,
  policy,
  policySet,
  ROLE,
  rule,
  value,
} from '../../../support/xacml.ts';

const question = {
  user: { name: 'ada', attributes: { fedoraRole: ['editor', 'staff'] } },
  origin: { address: '192.0.2.7', method: 'GET', scheme: 'http', protocol: 'rest' },
  now: Date.parse('2020-02-29T12:30:00Z'),
  action: 'getObjectProfile',
  api: 'api-a',
};
const decisionOf = (document) =>
  evaluate(namedPolicy('test', () => document).policy, attributesOf(question, undefined)).decision;

const int = (n) => value(n, 'integer');
const double = (n) => value(n, 'double');
const bag = (...numbers) => apply('integer-bag', ...numbers.map(int));
const now = (id, type) => apply(`${type}-one-and-only`, attribute('Environment', id, type));
const [YES, NO, FAILS] = [
  apply('and'),
  apply('or'),
  apply('string-equal', apply('string-one-and-only', ROLE), value('x')),
];

test.each([
  [
    'arithmetic',
    apply('integer-equal', apply('integer-divide', apply('integer-add', int(1), int(2), int(4)), int(-2)), int(-3)),
  ],
  ['rounding to even', apply('double-equal', apply('round', double(2.5)), apply('integer-to-double', int(2)))],
  ['order of strings', apply('string-less-than', value('B'), value('a'))],
  [
    'normalising',
    apply(
      'string-equal',
      apply('string-normalize-to-lower-case', apply('string-normalize-space', value(' A '))),
      value('a'),
    ),
  ],
  ['an unanchored pattern', apply('regexp-string-match', value('A-[0-9]'), value('xA-1x'))],
  [
    'sets',
    apply(
      'integer-set-equals',
      apply('integer-union', bag(1, 1), apply('integer-intersection', bag(2, 3), bag(2))),
      bag(2, 1),
    ),
  ],
  ['any-of', apply('any-of', func('string-equal'), value('staff'), ROLE)],
  ['all-of', apply('not', apply('all-of', func('string-equal'), value('staff'), ROLE))],
  ['all-of-any', apply('all-of-any', func('integer-greater-than'), bag(10, 20), bag(5, 30))],
  ['any-of-all', apply('any-of-all', func('integer-greater-than'), bag(3, 5), bag(1, 4))],
  ['map', apply('integer-is-in', int(2), apply('map', func('integer-abs'), bag(-2)))],
  ['n-of', apply('n-of', int(2), YES, NO, YES, FAILS)],
  ['or, which stops early', apply('or', YES, FAILS)],
  [
    'time zones',
    apply(
      'dateTime-equal',
      value('2020-02-29T14:30:00+02:00', 'dateTime'),
      now(`${FEDORA}:environment:currentDateTime`, 'dateTime'),
    ),
  ],
  [
    'months',
    apply(
      'date-equal',
      apply(
        'date-add-yearMonthDuration',
        now('urn:oasis:names:tc:xacml:1.0:environment:current-date', 'date'),
        value('P1Y', 'yearMonthDuration'),
      ),
      value('2021-02-28', 'date'),
    ),
  ],
  [
    'days',
    apply(
      'dateTime-equal',
      apply(
        'dateTime-subtract-dayTimeDuration',
        value('2020-03-01T01:00:00Z', 'dateTime'),
        value('P1DT1H', 'dayTimeDuration'),
      ),
      value('2020-02-29T00:00:00Z', 'dateTime'),
    ),
  ],
  [
    'time of day',
    apply('time-greater-than', now(`${FEDORA}:environment:currentTime`, 'time'), value('09:00:00Z', 'time')),
  ],
  ['mail domains', apply('rfc822Name-match', value('.example.org'), value('ada@Lib.Example.ORG', 'rfc822Name'))],
])('a condition can use %s', (_name, condition) => {
  expect(decisionOf(policy([rule('Permit', { condition })]))).toBe('Permit');
  expect(decisionOf(policy([rule('Permit', { condition: apply('not', condition) })]))).toBe('NotApplicable');
});

const RULES = {
  P: rule('Permit'),
  D: rule('Deny'),
  n: rule('Deny', { condition: NO }),
  p: rule('Permit', { condition: FAILS }),
  d: rule('Deny', { condition: FAILS }),
};

// A capital applies, n does not, and p and d cannot be evaluated.
test.each([
  ['deny-overrides', 'PD', 'Deny'],
  ['deny-overrides', 'Pd', 'Indeterminate'],
  ['deny-overrides', 'pP', 'Permit'],
  ['permit-overrides', 'dDP', 'Permit'],
  ['permit-overrides', 'Dp', 'Indeterminate'],
  ['ordered-permit-overrides', 'dD', 'Deny'],
  ['first-applicable', 'nPD', 'Permit'],
  ['first-applicable', 'pP', 'Indeterminate'],
  ['first-applicable', 'n', 'NotApplicable'],
])('%s of the rules %s is %s', (algorithm, rules, decision) => {
  expect(
    decisionOf(
      policy(
        [...rules].map((name) => RULES[name]),
        algorithm,
      ),
    ),
  ).toBe(decision);
});

test.each([
  ['deny-overrides', 'Pp', 'Indeterminate'],
  ['permit-overrides', 'DP', 'Permit'],
  ['only-one-applicable', 'P', 'Permit'],
  ['only-one-applicable', 'Pn', 'Indeterminate'],
])('%s of the policies %s is %s', (algorithm, rules, decision) => {
  expect(
    decisionOf(
      policySet(
        [...rules].map((name) => policy([RULES[name]])),
        algorithm,
      ),
    ),
  ).toBe(decision);
});

test('D35: the ordered algorithms are also known by their 1.1 names', () => {
  expect(decisionOf(policy([RULES.P], 'ordered-deny-overrides').replace('1.0:rule-comb', '1.1:rule-comb'))).toBe(
    'Permit',
  );
});

test.each([
  [policy([rule('Allow')]), /effect "Allow"/],
  [
    policy([rule('Deny', { condition: apply('string-equal', ROLE, value('x')) })]),
    /cannot take: bag of string, string/,
  ],
  [policy([rule('Deny', { condition: apply('string-bag') })]), /true or false/],
  [
    policy([rule('Deny', { condition: apply('date-equal', value('2020-02-30', 'date'), value('soon', 'date')) })]),
    /"2020-02-30" is no date/,
  ],
  [policy([rule('Deny', { condition: apply('regexp-string-match', value('('), value('x')) })]), /regular expression/],
  [
    policy([rule('Deny', { condition: apply('string-is-in', value('x'), '<AttributeSelector/>') })]),
    /AttributeSelector/,
  ],
  [policy([rule('Deny', { actions: [] })]), /Actions cannot hold: nothing/],
  [policy([], 'only-one-applicable'), /algorithm/],
  [policySet(['<PolicyIdReference>other</PolicyIdReference>'], 'deny-overrides'), /PolicyIdReference/],
])('what is not understood is a problem, and not passed over: %#', (document, problem) => {
  expect(namedPolicy('test', () => document).problem).toMatch(problem);
});

test.each([
  ['deny-management-functions', 'a.xml', 'deny'],
  ['keep-rels-ext', 'not-deny-management-functions.xml', 'permit'],
])('D31: the rule %s in %s makes addRelationship a %s', (id, name, answer) => {
  const rules = [rule('Deny', { id, actions: [action('modifyDatastreamByValue')] }), rule('Permit')];
  const stored = { object: { pid: 'a:1', state: 'A', ownerId: '', datastreams: [] } };
  const asked = { ...question, action: 'addRelationship', api: 'api-m', pid: 'a:1' };
  expect(decide(asked, stored, [namedPolicy(name, () => policy(rules))])).toMatchObject({
    answer,
    rule: answer === 'deny' ? id : 'Permit',
  });
});

test('a pattern that would run for ever cannot be evaluated', () => {
  const condition = apply('regexp-string-match', value('^(a+)+$'), value(`${'a'.repeat(80)}b`));
  expect(decisionOf(policy([rule('Permit', { condition })]))).toBe('Indeterminate');
});
