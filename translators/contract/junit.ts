import { buildFragment, type Tag, tag } from '../xml/builder.ts';

export interface Outcome {
  readonly name: string;
  readonly seconds: number;
  /** Null if the answers agree. */
  readonly difference: string | null;
}

// The report is written one recording at a time, so that a long run holds none of it.
export const JUNIT_START = '<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="contract">\n';
export const JUNIT_END = '</testsuites>\n';

function testCase(suite: string, { name, seconds, difference }: Outcome): Tag {
  const failures =
    difference === null ? [] : [tag('failure', { message: difference.replace(/\n.*/s, '') }, difference)];
  return tag('testcase', { classname: suite, name, time: seconds.toFixed(3) }, failures);
}

/** The outcomes of one recording. */
export function junitSuite(file: string, outcomes: readonly Outcome[]): string {
  const failures = outcomes.filter(({ difference }) => difference !== null).length;
  const cases = outcomes.map((outcome) => testCase(file, outcome));
  return buildFragment(tag('testsuite', { name: file, tests: outcomes.length, failures }, cases), 1);
}
