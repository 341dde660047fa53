import { type Markup, toXmlText, xml } from '../xml/escape.ts';

export interface Outcome {
  readonly name: string;
  readonly seconds: number;
  /** Null if the answers agree. */
  readonly difference: string | null;
}

export const JUNIT_START = '<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="contract">\n';
export const JUNIT_END = '</testsuites>\n';

function testCase(suite: string, { name, seconds, difference }: Outcome): Markup {
  const text = toXmlText(difference ?? '');
  const failure = difference === null ? '' : xml`<failure message="${text.replace(/\n.*/s, '')}">${text}</failure>`;
  return xml`    <testcase classname="${suite}" name="${toXmlText(name)}" time="${seconds.toFixed(3)}">${failure}</testcase>\n`;
}

/** The outcomes of one recording. */
export function junitSuite(file: string, outcomes: readonly Outcome[]): string {
  const [name, failures] = [toXmlText(file), outcomes.filter(({ difference }) => difference !== null).length];
  const cases = outcomes.map((outcome) => testCase(name, outcome));
  return xml`  <testsuite name="${name}" tests="${outcomes.length}" failures="${failures}">\n${cases}  </testsuite>\n`
    .text;
}
