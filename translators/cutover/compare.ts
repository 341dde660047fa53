// Tells how a copy differs from its original, and whether the audit trail accounts for each difference.

import { API_M_PROCESS, tellsOfPurge } from '../fedora3/datastreams/audit.ts';
import { isMetadataId } from '../fedora3/metadata.ts';
import { isNativeChange, wasOverwritten } from '../ldp/reading/native-changes.ts';
import { isBytes } from '../model/content.ts';
import { formatDate } from '../model/dates.ts';
import {
  type AuditRecord,
  currentVersion,
  type Datastream,
  type DigitalObject,
  findDatastream,
  isSameVersion,
  type Version,
} from '../model/object.ts';
import { digestOf, type Measured } from './measures.ts';

export interface Finding {
  /**
   * An `edit` was made since the move. What is `lost` was dropped by another tool's migration. What is `corrupt` was
   * damaged in Fedora 3 already. A `note` is no difference.
   */
  readonly kind: 'edit' | 'damage' | 'lost' | 'corrupt' | 'note';
  readonly datastream?: string;
  readonly version?: string;
  readonly text: string;
  /** Set on a note about external content that will not be served once Fedora 3 is off. */
  readonly stopsWorking?: true;
  /** Set where the original has no bytes at all for the version. */
  readonly isMissing?: true;
}

type Place = Pick<Finding, 'datastream' | 'version'>;
type Properties<T> = Readonly<Record<string, (thing: T) => unknown>>;

const OBJECT: Properties<DigitalObject> = {
  label: ({ label }) => label,
  owner: ({ ownerId }) => ownerId,
  state: ({ state }) => state,
};
const FIXED: Properties<DigitalObject> = {
  'date of creation': ({ createdDate }) => formatDate(createdDate),
  'list of extended properties': ({ extProperties }) =>
    extProperties.map(({ name, value }) => `${name}=${value}`).sort(),
};
const VERSION: Properties<Version> = {
  id: ({ id }) => id,
  date: ({ created }) => formatDate(created),
  label: ({ label }) => label,
  'MIME type': ({ mimeType }) => mimeType,
  'format URI': ({ formatUri }) => formatUri,
  'list of alternate ids': ({ altIds }) => altIds,
  checksum: ({ checksum }) => (checksum ? `${checksum.type} ${checksum.value}` : 'none'),
  content: ({ content }) => digestOf(content),
};

const auditKey = ({ id, processType, action, componentId, responsibility, date, justification }: AuditRecord): string =>
  JSON.stringify([id, processType, action, componentId, responsibility, date, justification]);

export const isFault = ({ kind }: Finding): boolean => kind === 'damage' || kind === 'lost';

export const describeFinding = ({ datastream, version, text }: Finding): string =>
  datastream ? `${datastream}${version ? `, version ${version}` : ''}: ${text}` : text;

/** What is wrong with an object's bytes, whatever it is compared with. */
export function fixityFindings(object: DigitalObject, kind: Finding['kind']): Finding[] {
  return object.datastreams.flatMap(({ id, versions }) =>
    versions.flatMap(({ id: version, content }) => {
      const { problem } = content as Measured;
      return problem ? { kind, datastream: id, version, text: problem } : [];
    }),
  );
}

/** Other applications may well change triples. Bytes that they change cannot be told from tampering. */
export function overwriteFindings(trail: readonly AuditRecord[], kind: Finding['kind']): Finding[] {
  const isOverwrite = (record: AuditRecord): boolean =>
    isNativeChange(record) &&
    (record.action === 'purgeDatastream' ||
      (isMetadataId(record.componentId) ? wasOverwritten(record) : record.action.startsWith('modifyDatastream')));
  return trail.filter(isOverwrite).map(({ componentId, responsibility, date }) => ({
    kind,
    datastream: componentId,
    text: `It was changed in the store, past the proxy, by ${responsibility} at ${formatDate(date)}`,
  }));
}

/** Whether the copy was written to. Dates cannot tell, since the original may have been too. */
export function hasOwnChanges(copy: DigitalObject, original: DigitalObject): boolean {
  const known = new Set(original.auditTrail.map(auditKey));
  // A relationship leaves no audit record, but only a newer version.
  const isNew = (own: Datastream): boolean =>
    !findDatastream(original, own.id)?.versions.some((version) => isSameVersion(version, currentVersion(own)));
  return (
    copy.auditTrail.some((record) => !known.has(auditKey(record))) ||
    copy.datastreams.filter(({ id }) => id.startsWith('RELS-') && isMetadataId(id)).some(isNew)
  );
}

class Comparison {
  readonly findings: Finding[] = [];
  readonly #original: DigitalObject;
  readonly #copy: DigitalObject;
  readonly #fault: 'damage' | 'lost';
  /** The copy's audit records since it was made. */
  readonly #later: readonly AuditRecord[];

  constructor(original: DigitalObject, copy: DigitalObject, fault: 'damage' | 'lost') {
    this.#original = original;
    this.#copy = copy;
    this.#fault = fault;
    const known = new Set(original.auditTrail.map(auditKey));
    this.#later = copy.auditTrail.filter(
      (record) => !known.has(auditKey(record)) && record.date > original.lastModifiedDate,
    );
    this.#compareObjects();
  }

  #add(isEdit: boolean, text: string, place: Place = {}): void {
    this.findings.push({ kind: isEdit ? 'edit' : this.#fault, ...place, text });
  }

  #audited(action: RegExp, id: string, process?: string): AuditRecord[] {
    return this.#later.filter(
      (record) =>
        action.test(record.action) && record.componentId === id && (!process || record.processType === process),
    );
  }

  #compare<T>(properties: Properties<T>, original: T, copy: T, isEdit: boolean, place?: Place): void {
    for (const [name, read] of Object.entries(properties)) {
      const [before, now] = [JSON.stringify(read(original)), JSON.stringify(read(copy))];
      if (before !== now) this.#add(isEdit, `The ${name} is ${now}, and the original's is ${before}`, place);
    }
  }

  #compareObjects(): void {
    const [original, copy] = [this.#original, this.#copy];
    this.#compare(OBJECT, original, copy, this.#audited(/^modifyObject$/, '').length > 0);
    this.#compare(FIXED, original, copy, false);
    const held = new Set(copy.auditTrail.map(auditKey));
    for (const { id, action, date } of original.auditTrail.filter((record) => !held.has(auditKey(record))))
      this.#add(false, `The record of ${action} at ${formatDate(date)} is missing or altered`, {
        datastream: 'AUDIT',
        version: id,
      });
    if (this.#fault === 'damage') this.findings.push(...overwriteFindings(this.#later, 'damage'));
    for (const id of new Set([...original.datastreams, ...copy.datastreams].map(({ id }) => id)))
      this.#compareDatastreams(id);
    const isEdited = this.#later.length > 0 || this.findings.some(({ kind }) => kind === 'edit');
    const dates: Properties<DigitalObject> = {
      'date of change': ({ lastModifiedDate }) => formatDate(lastModifiedDate),
    };
    this.#compare(dates, original, copy, isEdited && copy.lastModifiedDate > original.lastModifiedDate);
  }

  #compareDatastreams(id: string): void {
    const [original, copy] = [findDatastream(this.#original, id), findDatastream(this.#copy, id)];
    const place = { datastream: id };
    if (original && copy) {
      const isNew = this.#audited(/^addDatastream$/, id, API_M_PROCESS).length > 0;
      const isSet = (action: RegExp): boolean => isNew || this.#audited(action, id).length > 0;
      this.#compare({ 'control group': (it) => it.controlGroup }, original, copy, isNew, place);
      this.#compare({ state: (it) => it.state }, original, copy, isSet(/^setDatastreamState$/), place);
      this.#compare({ 'versionable flag': (it) => it.versionable }, original, copy, isSet(/Versionable$/), place);
    }
    const unmatched = new Set(copy?.versions);
    for (const version of original?.versions ?? []) {
      const at = { ...place, version: version.id };
      const twin = this.#twinOf(version, original as Datastream, [...unmatched]);
      if (twin) this.#compare(VERSION, version, twin, false, at);
      else this.#explainLoss(version, original as Datastream, at);
      if (twin) unmatched.delete(twin);
    }
    for (const { id: version, created } of unmatched) {
      const isLater = created > this.#original.lastModifiedDate;
      this.#add(
        isLater,
        `This version of ${formatDate(created)} ${isLater ? 'was made since' : 'is not in the original'}`,
        { ...place, version },
      );
    }
  }

  /** Another tool may have kept neither its id nor its date. */
  #twinOf(version: Version, original: Datastream, candidates: Version[]): Version | undefined {
    const same = candidates.find((other) => isSameVersion(other, version));
    if (same || this.#fault === 'damage') return same;
    const free = candidates.filter((other) => !original.versions.some((own) => isSameVersion(own, other)));
    const alike = free.filter(({ content }) => digestOf(content) === digestOf(version.content));
    const isCurrent = version === currentVersion(original);
    const byDate = free.find(({ created }) => created === version.created);
    const isRebuilt = isCurrent && (isMetadataId(original.id) || !isBytes(version.content));
    // Of equal bytes, the last goes to the current version.
    const isSpare =
      isCurrent || alike.length > 1 || digestOf(currentVersion(original).content) !== digestOf(version.content);
    return byDate ?? (isSpare ? alike[0] : undefined) ?? (isRebuilt ? free.at(-1) : undefined);
  }

  #explainLoss(version: Version, original: Datastream, place: Place): void {
    const { id } = original;
    const purges = this.#audited(/^purgeDatastream$/, id, API_M_PROCESS);
    const isPurged = purges.some((record) => tellsOfPurge(record, version.created));
    // Only the current version is ever replaced, and a purge makes an earlier one that.
    const isHeld = (own: Version): boolean =>
      findDatastream(this.#copy, id)?.versions.some((other) => isSameVersion(other, own)) === true;
    const wasCurrent =
      version === currentVersion(original) ||
      (purges.length > 0 && !original.versions.some((own) => own.created > version.created && isHeld(own)));
    const wasUnversioned = !original.versionable || this.#audited(/Versionable$/, id).length > 0;
    // A relationship leaves no audit record, but only a newer version.
    const hasSuccessor =
      this.#audited(/^modifyDatastream/, id).length > 0 ||
      findDatastream(this.#copy, id)?.versions.some(({ created }) => created > this.#original.lastModifiedDate);
    const isReplaced = wasUnversioned && hasSuccessor === true && wasCurrent;
    const fate = isPurged
      ? 'was purged since'
      : isReplaced
        ? 'was replaced since, while not versionable'
        : 'is missing';
    this.#add(isPurged || isReplaced, `This version of ${formatDate(version.created)} ${fate}`, place);
  }
}

/** The content of both must have been measured. `fault` is the word for a difference that no edit accounts for. */
export const compareObjects = (
  original: DigitalObject,
  copy: DigitalObject,
  fault: 'damage' | 'lost' = 'damage',
): Finding[] => new Comparison(original, copy, fault).findings;
