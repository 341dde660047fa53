// Reads the expressions of a policy, and checks their types.
import { attributeOf } from '../xml/parser.ts';
import { childElements, type Element, textContent } from '../xml/tree.ts';
import { FUNCTIONS, QUANTIFIERS, type Signature, type Type } from './functions.ts';
import { patternOf } from './patterns.ts';
import { type Category, type Designator, type Expression, type Match, PolicyError } from './policy.ts';
import { type DataType, dataTypeOf, readValue } from './values.ts';

export const XACML = 'urn:oasis:names:tc:xacml:1.0:';

interface Typed {
  readonly expression: Expression;
  readonly type: Type | 'function';
}

export function invalid({ line }: Element, problem: string): never {
  throw new PolicyError(`${problem} (line ${line})`);
}

export const required = (element: Element, name: string): string =>
  attributeOf(element, name)?.trim() ?? invalid(element, `${element.local} lacks ${name}`);

/** The child elements, whose names, each with a space after it, must fit the pattern. */
export function childrenFitting(element: Element, pattern: RegExp): Element[] {
  const children = childElements(element);
  const names = children
    .map(({ uri, local, name }) => (uri === `${XACML}policy` ? `${local} ` : `{${uri}}${name} `))
    .join('');
  return pattern.test(names)
    ? children
    : invalid(element, `${element.local} cannot hold: ${names.trim() || 'nothing'}`);
}

function functionName(element: Element, attribute: string): string {
  const uri = required(element, attribute);
  const name = uri.startsWith(`${XACML}function:`) ? uri.slice(`${XACML}function:`.length) : '';
  return FUNCTIONS.has(name) || QUANTIFIERS.has(name) || name === 'map'
    ? name
    : invalid(element, `the function ${uri} is not known`);
}

function dataType(element: Element): DataType {
  const uri = required(element, 'DataType');
  return dataTypeOf(uri) ?? invalid(element, `the data type ${uri} is not known`);
}

/** A leftover of Fedora 2. Its value depends on whether the object happens to be in Fedora 3's cache. */
const INFO_TYPE = 'urn:fedora:names:fedora:2.1:resource:datastream:infoType';

function readDesignator(element: Element): Designator {
  if (required(element, 'AttributeId') === INFO_TYPE) invalid(element, `the attribute ${INFO_TYPE} cannot be supplied`);
  const kind = attributeOf(element, 'SubjectCategory') ?? `${XACML}subject-category:access-subject`;
  return {
    kind: 'designator',
    category: element.local.replace('AttributeDesignator', '') as Category,
    id: required(element, 'AttributeId'),
    type: dataType(element),
    mustBePresent: ['true', '1'].includes(attributeOf(element, 'MustBePresent') ?? ''),
    foreign: attributeOf(element, 'Issuer') !== undefined || !kind.endsWith(':access-subject'),
  };
}

/** What the function gives for arguments of these types, if it takes them. */
function resultOf(name: string, types: readonly string[], inner?: string): Type | undefined {
  const signature: Signature | undefined = FUNCTIONS.get(name);
  if (signature) {
    const fits =
      types.length >= signature.takes.length &&
      types.every((type, n) => type === (signature.takes[n] ?? signature.rest));
    return fits ? signature.gives : undefined;
  }
  const quantifiers = QUANTIFIERS.get(name) ?? ['every'];
  const [, ...operands] = types;
  const shaped =
    operands.length === quantifiers.length &&
    operands.every((type, n) => type.startsWith('bag') === (quantifiers[n] !== 'one'));
  const result =
    shaped && inner && FUNCTIONS.has(inner)
      ? resultOf(
          inner,
          operands.map((type) => type.replace('bag of ', '')),
        )
      : undefined;
  if (name === 'map') return result && !result.startsWith('bag') ? `bag of ${result as DataType}` : undefined;
  return result === 'boolean' ? result : undefined;
}

/** A bad pattern would otherwise show only when a request reaches it. */
function checkPattern(name: string, first: Expression | undefined): void {
  if (name === 'regexp-string-match' && first?.kind === 'value') patternOf(String(first.value));
}

function readApply(element: Element): Typed {
  const name = functionName(element, 'FunctionId');
  const args = childrenFitting(
    element,
    /^((Apply|Function|AttributeValue|(Subject|Resource|Action|Environment)AttributeDesignator) )*$/,
  ).map(readTyped);
  const [types, first] = [args.map(({ type }) => type), args[0]?.expression];
  const type = resultOf(name, types, first?.kind === 'function' ? first.name : undefined);
  if (!type) invalid(element, `${name} cannot take: ${types.join(', ') || 'nothing'}`);
  checkPattern(name, first);
  return { type, expression: { kind: 'apply', name, args: args.map(({ expression }) => expression) } };
}

function readTyped(element: Element): Typed {
  if (element.local === 'Apply') return readApply(element);
  if (element.local === 'Function')
    return { type: 'function', expression: { kind: 'function', name: functionName(element, 'FunctionId') } };
  const type = dataType(element);
  if (element.local !== 'AttributeValue') return { type: `bag of ${type}`, expression: readDesignator(element) };
  const value = readValue(type, textContent(element)) ?? invalid(element, `"${textContent(element)}" is no ${type}`);
  return { type, expression: { kind: 'value', value } };
}

export function readCondition(element: Element): Expression {
  const { type, expression } = readApply(element);
  return type === 'boolean' ? expression : invalid(element, 'a Condition must give true or false');
}

export function readMatch(element: Element, category: Category): Match {
  const name = functionName(element, 'MatchId');
  const [value, bag] = childrenFitting(element, new RegExp(`^AttributeValue ${category}AttributeDesignator $`)).map(
    readTyped,
  );
  if (
    value?.expression.kind !== 'value' ||
    bag?.expression.kind !== 'designator' ||
    resultOf(name, [value.type, bag.expression.type]) !== 'boolean'
  )
    return invalid(element, `${name} cannot match these two`);
  checkPattern(name, value.expression);
  return { name, value: value.expression.value, designator: bag.expression };
}
