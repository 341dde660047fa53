// Reads an XACML 1.0 policy. Whatever is not understood is an error, since passing it over might open something.
import { XmlError } from '../xml/decode.ts';
import { childElements, type Element, parseXml } from '../xml/tree.ts';
import { childrenFitting, invalid, readCondition, readMatch, required, XACML } from './expressions.ts';
import {
  type Algorithm,
  type Category,
  type NamedPolicy,
  type Policy,
  PolicyError,
  type Rule,
  type Target,
} from './policy.ts';

export const POLICY_ID = 'POLICY';
export const MAX_POLICY_BYTES = 1024 * 1024;

const ALGORITHM =
  /^urn:oasis:names:tc:xacml:1\.[01]:(rule|policy)-combining-algorithm:(?:(?:ordered-)?((?:deny|permit)-overrides)|(first-applicable|only-one-applicable))$/;

const named = (elements: readonly Element[], ...names: string[]): Element[] =>
  elements.filter(({ local }) => names.includes(local));

function readTarget(target: Element | undefined): Target {
  return (target ? childrenFitting(target, /^Subjects Resources Actions $/) : []).flatMap((section) => {
    const category = section.local.slice(0, -1) as Category;
    const alternatives = named(childrenFitting(section, new RegExp(`^(Any${category} |(${category} )+)$`)), category);
    const matchesOf = (alternative: Element) =>
      childrenFitting(alternative, new RegExp(`^(${category}Match )+$`)).map((match) => readMatch(match, category));
    return alternatives.length > 0 ? [alternatives.map(matchesOf)] : [];
  });
}

function readRule(rule: Element): Rule {
  const children = childrenFitting(rule, /^(Description )?(Target )?(Condition )?$/);
  const effect = required(rule, 'Effect');
  if (effect !== 'Permit' && effect !== 'Deny') return invalid(rule, `the effect "${effect}" is not Permit or Deny`);
  const [condition] = named(children, 'Condition').map(readCondition);
  return { id: required(rule, 'RuleId'), target: readTarget(named(children, 'Target')[0]), condition, effect };
}

function readAlgorithm(element: Element, kind: 'Rule' | 'Policy'): Algorithm {
  const uri = required(element, `${kind}CombiningAlgId`);
  const [, combines, overrides, name = overrides] = ALGORITHM.exec(uri) ?? [];
  const known = combines === kind.toLowerCase() && !(kind === 'Rule' && name === 'only-one-applicable');
  return known ? (name as Algorithm) : invalid(element, `the algorithm ${uri} is not known`);
}

export function readPolicy(root: Element): Policy {
  if (root.uri !== `${XACML}policy` || !['Policy', 'PolicySet'].includes(root.local))
    invalid(root, `${root.name} is not an XACML 1.0 Policy or PolicySet`);
  const members = root.local === 'Policy' ? 'Rule' : 'Policy|PolicySet';
  childrenFitting(root, new RegExp(`^(Description )?(${root.local}Defaults )?Target ((${members}) )*(Obligations )?$`));
  const children = childElements(root);
  const common = { id: required(root, `${root.local}Id`), target: readTarget(named(children, 'Target')[0]) };
  return root.local === 'Policy'
    ? { ...common, algorithm: readAlgorithm(root, 'Rule'), rules: named(children, 'Rule').map(readRule) }
    : {
        ...common,
        algorithm: readAlgorithm(root, 'Policy'),
        policies: named(children, 'Policy', 'PolicySet').map(readPolicy),
      };
}

/** `text` gives the document, and may fail as XML does. */
export function namedPolicy(name: string, text: () => string): NamedPolicy {
  try {
    return { name, policy: readPolicy(parseXml(text())) };
  } catch (error) {
    if (error instanceof PolicyError || error instanceof XmlError) return { name, problem: error.message };
    throw error;
  }
}
