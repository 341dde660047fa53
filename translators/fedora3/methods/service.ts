// What a service definition and its deployment say, and the URL that a call of a method comes to.
import { refused } from '../../model/errors.ts';
import { objectUri } from '../../model/identifiers.ts';
import { attributeOf } from '../../xml/parser.ts';
import { childElements, descendants, type Element } from '../../xml/tree.ts';

export interface MethodParameter {
  readonly name: string;
  readonly label: string;
  readonly defaultValue: string;
  readonly required: boolean;
  readonly passBy: string;
  /** Empty if any value will do. */
  readonly domain: readonly string[];
}

export interface Method {
  readonly name: string;
  /** Those that a caller may give. */
  readonly parameters: readonly MethodParameter[];
  /** Those that the deployment fills in. */
  readonly fixed: readonly MethodParameter[];
  /** The ids of the datastreams that it works on. */
  readonly inputs: readonly string[];
}

export interface Service {
  /** Of its definition. */
  readonly pid: string;
  readonly methods: readonly Method[];
}

export type MethodArguments = ReadonlyMap<string, string>;

const attribute = (element: Element | undefined, name: string): string => (element && attributeOf(element, name)) ?? '';

// Fedora 3 reads these documents' element names in any letter case, and Hydra writes `fmm:method`.
const named = (elements: Iterable<Element>, name: string): Element[] =>
  [...elements].filter(({ local }) => local.toLowerCase() === name.toLowerCase());
const childrenNamed = (parent: Element, name: string): Element[] => named(childElements(parent), name);
const descendantsNamed = (parent: Element, name: string): Element[] => named(descendants(parent), name);

const readParameter = (element: Element): MethodParameter => ({
  name: attribute(element, 'parmName'),
  label: attribute(element, 'label'),
  defaultValue: attribute(element, 'defaultValue'),
  required: attribute(element, 'required').toLowerCase() === 'true',
  passBy: attribute(element, 'passBy'),
  domain: descendantsNamed(element, 'ValidParm').map((valid) => attribute(valid, 'value')),
});

export function readMethodMap(root: Element): Method[] {
  return descendantsNamed(root, 'Method').map((method) => ({
    name: attribute(method, 'operationName'),
    parameters: childrenNamed(method, 'UserInputParm').map(readParameter),
    fixed: childrenNamed(method, 'DefaultInputParm').map(readParameter),
    inputs: childrenNamed(method, 'DatastreamInputParm').map((input) => attribute(input, 'parmName')),
  }));
}

/** The object that holds each input of a DSINPUTSPEC, which is `pid` unless it names another. */
export function readInputHolders(root: Element, pid: string): Map<string, string> {
  return new Map(
    descendantsNamed(root, 'DSInput').map((input) => [
      attribute(input, 'wsdlMsgPartName'),
      attribute(input, 'pid') || pid,
    ]),
  );
}

/** The method's URL in a WSDL, with its `(name)` gaps. */
export function readUrlTemplate(wsdl: Element, method: string): string | undefined {
  const operation = childrenNamed(wsdl, 'binding')
    .flatMap((binding) => childrenNamed(binding, 'operation'))
    .find((candidate) => attribute(candidate, 'name') === method);
  if (!operation) return undefined;
  const address = attribute(descendantsNamed(wsdl, 'address')[0], 'location');
  return (address === 'LOCAL' ? '' : address) + attribute(childrenNamed(operation, 'operation')[0], 'location');
}

/** Checks a caller's arguments, and adds the defaults and the fixed ones. */
export function completeArguments(method: Method, pid: string, given: MethodArguments): MethodArguments {
  const unknown = [...given.keys()].find((name) => !method.parameters.some((known) => known.name === name));
  if (unknown !== undefined) throw refused(`${method.name} has no parameter "${unknown}"`);
  const values = new Map<string, string>();
  for (const { name, required, defaultValue, domain } of method.parameters) {
    if (required && !given.has(name)) throw refused(`${method.name} needs the parameter ${name}`);
    const value = given.get(name) || defaultValue;
    if (given.get(name) && domain.length > 0 && !domain.some((valid) => valid.toLowerCase() === value.toLowerCase()))
      throw refused(`${name} must be ${domain.join(' or ')}`);
    values.set(name, value);
  }
  const standIns = new Map([
    ['$pid', pid],
    ['$objuri', objectUri(pid)],
  ]);
  for (const { name, defaultValue } of method.fixed)
    values.set(name, standIns.get(defaultValue.toLowerCase()) ?? defaultValue);
  return values;
}

/** As Java's URLEncoder. */
const formEncode = (text: string): string => new URLSearchParams({ '': text }).toString().slice(1);

/** Fills all gaps in one pass, so that no value is taken for a gap. Query parameters left unfilled are dropped. */
export function fillUrl(template: string, inputUrls: MethodArguments, values: MethodArguments): string {
  const inQuery = template.includes('=(');
  const filled = template.replace(/\(([^()]*)\)/g, (gap, name: string) => {
    const [url, value] = [inputUrls.get(name), values.get(name)];
    if (url !== undefined) return inQuery ? formEncode(url) : url;
    return value === undefined ? gap : formEncode(value);
  });
  return filled.replace(/\?(.*)$/s, (_, query: string) => {
    const kept = query.split('&').filter((pair) => !/=\([^()]*\)$/.test(pair));
    return kept.length > 0 ? `?${kept.join('&')}` : '';
  });
}
