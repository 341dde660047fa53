// Checks an object against its content models.

import { OMITTED } from '../../../translators/fedora3/messages/atom-entry.ts';
import {
  type DatastreamRule,
  formProblem,
  readCompositeModel,
} from '../../../translators/fedora3/validation/composite-model.ts';
import {
  type ClassLookup,
  classOf,
  type Ontology,
  restrictionProblems,
  restrictionsOf,
} from '../../../translators/fedora3/validation/ontology.ts';
import type { Validation } from '../../../translators/fedora3/validation/report.ts';
import { schemaProblem } from '../../../translators/fedora3/validation/schema-errors.ts';
import { formatDate, type Instant } from '../../../translators/model/dates.ts';
import { FedoraError } from '../../../translators/model/errors.ts';
import { datastreamUri, objectUri, pidOfUri } from '../../../translators/model/identifiers.ts';
import { findVersion } from '../../../translators/model/object.ts';
import { asOfArguments } from '../../../translators/xacml/request.ts';
import type { ObjectRecord } from '../../catalog/record.ts';
import { authorize, loadObject } from '../authorize.ts';
import type { Call } from '../call.ts';
import { dateArgument, tell } from '../messages.ts';
import { modelsOf, objectAt, readBytes, readDocument, triplesOf } from '../methods/documents.ts';
import { checkSchema } from './schemas.ts';

interface Model {
  readonly uri: string;
  readonly record: ObjectRecord;
  readonly rules: readonly DatastreamRule[];
  readonly ontology?: Ontology;
}

async function loadModel(call: Call, uri: string, asOf: Instant): Promise<Model> {
  const record = await loadObject(call, pidOfUri(uri) ?? uri);
  const composite = await readDocument(call, record, 'DS-COMPOSITE-MODEL', asOf);
  const root = await readDocument(call, record, 'ONTOLOGY', asOf);
  return { uri, record, rules: composite ? readCompositeModel(composite) : [], ontology: root && { base: uri, root } };
}

async function relationshipProblems(call: Call, record: ObjectRecord, models: readonly Model[]): Promise<string[]> {
  const { pid } = record.object;
  const ontologies = models.flatMap(({ ontology }) => ontology ?? []);
  const classesOf: ClassLookup = async (uri) => {
    if (pidOfUri(uri) === undefined) return [];
    const target = await objectAt(call, uri);
    return target && modelsOf(target).map((model) => classOf(model, uri.split('/')[2]));
  };
  const problems: string[] = [];
  for (const { uri, rules } of models) {
    for (const id of [...rules.map((rule) => rule.id), undefined]) {
      const subject = id ? datastreamUri(pid, id) : objectUri(pid);
      for (const restriction of restrictionsOf(classOf(uri, id), ontologies))
        problems.push(...(await restrictionProblems(restriction, subject, triplesOf(record), classesOf)));
    }
  }
  return problems;
}

/** Errors quote the content, so only those who may read it get them. */
async function forReaders(call: Call, pid: string, id: string, errors: string[]): Promise<string[]> {
  try {
    await authorize(call, 'getDatastreamDissemination', pid, id);
    return errors;
  } catch (error) {
    if (error instanceof FedoraError && error.kind === 'denied') return ['The content does not fit the schema'];
    throw error;
  }
}

async function schemaProblems(
  call: Call,
  record: ObjectRecord,
  model: ObjectRecord,
  { id, schemas }: DatastreamRule,
  asOf: Instant,
): Promise<string[]> {
  const contents = schemas.length > 0 ? await readBytes(call, record, id, asOf) : undefined;
  if (!contents) return [];
  const errors: string[] = [];
  for (const source of schemas) {
    const found = await checkSchema(call, contents, model, source, asOf);
    if (found?.length === 0) break;
    errors.push(...(found ?? []));
  }
  const shown = errors.length > 0 ? await forReaders(call, record.object.pid, id, errors) : [];
  return shown.map((error) => schemaProblem(id, model.object.pid, error));
}

async function check(call: Call, record: ObjectRecord, asOf: Instant): Promise<Validation> {
  const { pid, createdDate } = record.object;
  const datastreamProblems = new Map<string, string[]>();
  const about = { pid, asOf, models: modelsOf(record), datastreamProblems };
  if (createdDate > asOf) {
    const problem = `The object ${pid} did not yet exist as of ${formatDate(asOf)} (created ${formatDate(createdDate)})`;
    return { ...about, problems: [problem] };
  }
  const models = await Promise.all(about.models.map((uri) => loadModel(call, uri, asOf)));
  for (const { record: model, rules } of models) {
    for (const rule of rules) {
      const problems = [
        ...(datastreamProblems.get(rule.id) ?? []),
        ...formProblem(rule, model.object.pid, findVersion(record.object, rule.id, asOf)?.version),
        ...(await schemaProblems(call, record, model, rule, asOf)),
      ];
      if (problems.length > 0) datastreamProblems.set(rule.id, problems);
    }
  }
  return { ...about, problems: await relationshipProblems(call, record, models) };
}

export async function validate(call: Call, pid: string, asOf?: Instant): Promise<Validation> {
  await authorize(call, 'validate', pid, undefined, asOfArguments(asOf));
  const record = await loadObject(call, pid);
  const validation = await check(call, record, asOf ?? Math.max(Date.now(), record.object.lastModifiedDate));
  await tell(call, { method: 'validate', pid, args: { pid, asOfDateTime: dateArgument(asOf) }, result: OMITTED });
  return validation;
}
