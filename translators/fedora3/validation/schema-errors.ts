// Schemas are checked by libxml2. Its errors of structure are put as Xerces puts them, since reports get searched.
const local = (name: string): string => name.replace(/^\{.*\}/, '');
const choices = (names: string): string => `'{${names.replace(/\{([^}]*)\}/g, '"$1":')}}'`;

const EXPECTED = String.raw`Expected is (?:one of )?\( (.*) \)`;
const WORDINGS: readonly [RegExp, (element: string, detail: string) => string][] = [
  [
    new RegExp(`^This element is not expected. ${EXPECTED}`),
    (element, names) =>
      `cvc-complex-type.2.4.a: Invalid content was found starting with element '${element}'. One of ${choices(names)} is expected.`,
  ],
  [
    new RegExp(`^Missing child element\\(s\\). ${EXPECTED}`),
    (element, names) =>
      `cvc-complex-type.2.4.b: The content of element '${element}' is not complete. One of ${choices(names)} is expected.`,
  ],
  [
    /^This element is not expected/,
    (element) =>
      `cvc-complex-type.2.4.d: Invalid content was found starting with element '${element}'. No child element is expected at this point.`,
  ],
  [
    /^The attribute '(.*)' is not allowed/,
    (element, name) => `cvc-complex-type.3.2.2: Attribute '${name}' is not allowed to appear in element '${element}'.`,
  ],
  [
    /^The attribute '(.*)' is required but missing/,
    (element, name) => `cvc-complex-type.4: Attribute '${name}' must appear on element '${element}'.`,
  ],
];

function reworded(error: string): string {
  const [, element = '', complaint = ''] = /^Element '([^']*)'(?:, attribute '[^']*')?: (.*)$/.exec(error) ?? [];
  for (const [pattern, word] of WORDINGS) {
    const match = pattern.exec(complaint);
    if (match) return word(local(element), match[1] ?? '');
  }
  return error;
}

/** The errors in what xmllint printed. */
export const schemaErrors = (output: string): string[] =>
  [...output.matchAll(/(?:validity|parser|namespace) error : (.*)/g)].map(([, error = '']) => reworded(error));

export const schemaProblem = (id: string, model: string, error: string): string =>
  `Encountered schema validation error while parsing datastream '${id}' with the schema from content model '${model}'. The error was '${error}'`;
