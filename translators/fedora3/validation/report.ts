import { formatDate, type Instant } from '../../model/dates.ts';
import { type Markup, toXmlText, xml } from '../../xml/escape.ts';
import { DECLARATION, MANAGEMENT, schemaAttributes } from '../answers/profiles.ts';

export interface Validation {
  readonly pid: string;
  readonly asOf?: Instant;
  readonly models: readonly string[];
  readonly problems: readonly string[];
  /** By datastream, for those that have any. */
  readonly datastreamProblems: ReadonlyMap<string, readonly string[]>;
}

export const isValid = ({ problems, datastreamProblems }: Validation): boolean =>
  problems.length + datastreamProblems.size === 0;

const lines = (indent: string, name: string, texts: readonly string[]): Markup[] =>
  texts.map((text) => xml`${indent}<management:${name}>${toXmlText(text)}</management:${name}>\n`);

export function validationReport(validation: Validation): string {
  const { pid, asOf, models, problems, datastreamProblems } = validation;
  const namespaces = xml`xmlns:management="${MANAGEMENT}" ${schemaAttributes(MANAGEMENT, 'validation.xsd')}`;
  const datastreams = [...datastreamProblems].map(
    ([id, texts]) =>
      xml`    <management:datastream datastreamID="${id}">\n${lines('      ', 'problem', texts)}    </management:datastream>`,
  );
  return xml`${DECLARATION}<management:validation  ${namespaces} pid="${pid}"  valid="${isValid(validation)}">
${lines('  ', 'asOfDateTime', asOf === undefined ? [] : [formatDate(asOf)])}  <management:contentModels>
${lines('    ', 'model', models)}  </management:contentModels>
  <management:problems>
${lines('    ', 'problem', problems)}  </management:problems>
  <management:datastreamProblems>
${datastreams}  </management:datastreamProblems>
</management:validation>`.text;
}

/** The answer to an ingest of an invalid document. */
export const refusalReport = (problem: string): string =>
  validationReport({ pid: 'unknown', models: [], problems: [problem], datastreamProblems: new Map() });
