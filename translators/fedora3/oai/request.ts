// Checks the arguments of an OAI-PMH request.
import { formatDate, type Instant, parseDate } from '../../model/dates.ts';

export type OaiArguments = readonly (readonly [name: string, value: string])[];

/** The protocol's own errors, which are told with status 200. */
export class OaiError extends Error {
  readonly code: string;

  constructor(code: string, message: string) {
    super(message);
    this.code = code;
  }
}

const LIST = { required: ['metadataPrefix'], optional: ['from', 'until', 'set'], resumable: true };
const VERBS = {
  Identify: { required: [], optional: [], resumable: false },
  ListMetadataFormats: { required: [], optional: ['identifier'], resumable: false },
  ListSets: { required: [], optional: [], resumable: true },
  GetRecord: { required: ['identifier', 'metadataPrefix'], optional: [], resumable: false },
  ListIdentifiers: LIST,
  ListRecords: LIST,
};

export type Verb = keyof typeof VERBS;

export interface OaiRequest {
  readonly verb: Verb;
  readonly identifier?: string;
  readonly resumptionToken?: string;
  /** `from` and `until`, as conditions for findObjects. */
  readonly query: string;
}

export const isVerb = (name = ''): name is Verb => Object.hasOwn(VERBS, name);
const badArgument = (message: string): OaiError => new OaiError('badArgument', message);

function parseBound(text: string, timeOfDay: string): Instant {
  const instant = /^[\d-]{10}(T[\d:]{8}Z)?$/.test(text)
    ? parseDate(text.includes('T') ? text : text + timeOfDay)
    : undefined;
  if (instant === undefined) throw badArgument(`"${text}" is not a date such as 2020-01-31 or 2020-01-31T12:00:00Z`);
  return instant;
}

function dateConditions(from: string | undefined, until: string | undefined): string {
  // An object without DC is no item, and fails any condition on its date.
  const start = `dcmDate>=${formatDate(parseBound(from ?? '0001-01-01', ''))}`;
  const end = until === undefined ? '' : ` dcmDate<=${formatDate(parseBound(until, 'T23:59:59Z'))}`;
  if (from && until && from.length !== until.length) throw badArgument('from and until must be equally exact');
  return start + end;
}

export function readOaiRequest(pairs: OaiArguments): OaiRequest {
  const values = new Map(pairs);
  const [verb, resumptionToken] = [values.get('verb'), values.get('resumptionToken')];
  if (!isVerb(verb)) throw new OaiError('badVerb', `The verb must be one of ${Object.keys(VERBS).join(', ')}`);
  if (values.size < pairs.length) throw badArgument('An argument is repeated');
  const rules = VERBS[verb];
  const { required, optional } =
    rules.resumable && resumptionToken !== undefined ? { required: ['resumptionToken'], optional: [] } : rules;
  const stray = [...values.keys()].find((name) => !['verb', ...required, ...optional].includes(name));
  if (stray !== undefined) throw badArgument(`This ${verb} request does not take the argument "${stray}"`);
  const missing = required.find((name) => !values.has(name));
  if (missing) throw badArgument(`${verb} needs the argument ${missing}`);
  const query = dateConditions(values.get('from'), values.get('until'));
  if ((values.get('metadataPrefix') ?? 'oai_dc') !== 'oai_dc') {
    throw new OaiError('cannotDisseminateFormat', 'The only format is oai_dc');
  }
  return { verb, identifier: values.get('identifier'), resumptionToken, query };
}
