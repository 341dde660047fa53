import { formatDate, type Instant, parseXsdDate } from '../../model/dates.ts';
import { refused } from '../../model/errors.ts';
import type { AuditRecord, ControlGroup } from '../../model/object.ts';
import { type Markup, xml } from '../../xml/escape.ts';
import { attributeOf } from '../../xml/parser.ts';
import { childElements, descendants, type Element, MAX_SELF_NESTING, nestingOf, textContent } from '../../xml/tree.ts';

export const API_M_PROCESS = 'Fedora API-M';

/** The ids under which FOXML carries the audit trail. No datastream may have one. */
export const isAuditId = (id: string): boolean => id === 'AUDIT' || id === 'FEDORA-AUDITTRAIL';

function readRecord(record: Element): AuditRecord {
  const child = (local: string): Element | undefined =>
    childElements(record).find((element) => element.local === local);
  const text = (local: string): string => child(local)?.children.map(textContent).join('') ?? '';
  const required = <T>(what: string, value: T | undefined): T => {
    if (value === undefined || value === '') throw refused(`The audit record on line ${record.line} lacks ${what}`);
    return value;
  };
  const process = child('process');
  return {
    id: required('an ID', attributeOf(record, 'ID')),
    processType: required('a process type', process && attributeOf(process, 'type')),
    action: required('an action', text('action')),
    componentId: text('componentID'),
    responsibility: required('a responsibility', text('responsibility')),
    date: required('a readable date', parseXsdDate(text('date'))),
    justification: text('justification'),
  };
}

export function readAuditTrail(root: Element): AuditRecord[] {
  const isRecord = ({ local }: Element): boolean => local === 'record';
  if (nestingOf(root, isRecord) > MAX_SELF_NESTING)
    throw refused(`Audit records lie more than ${MAX_SELF_NESTING} deep within each other`);
  return descendants(root).filter(isRecord).map(readRecord);
}

export function writeAuditTrail(records: readonly AuditRecord[]): Markup {
  const elements = records.map(
    (record) => xml`<audit:record ID="${record.id}">
<audit:process type="${record.processType}"/>
<audit:action>${record.action}</audit:action>
<audit:componentID>${record.componentId}</audit:componentID>
<audit:responsibility>${record.responsibility}</audit:responsibility>
<audit:date>${formatDate(record.date)}</audit:date>
<audit:justification>${record.justification}</audit:justification>
</audit:record>\n`,
  );
  return xml`<audit:auditTrail xmlns:audit="info:fedora/fedora-system:def/audit#">\n${elements}</audit:auditTrail>`;
}

export interface DateRange {
  readonly start?: Instant;
  readonly end?: Instant;
}

/** Fedora 3's wording, which is wrong in its last words: no audit record is ever removed. */
export function purgeJustification(
  id: string,
  { start, end }: DateRange,
  purged: readonly Instant[],
  logMessage?: string,
): string {
  const from = start === undefined ? 'the beginning of time' : formatDate(start);
  const to = end === undefined ? 'the end of time' : formatDate(end);
  return (
    `${logMessage === undefined ? '' : `${logMessage} . . . `}Purged datastream (ID=${id}), versions ranging from ${from} to ${to}.` +
    `  This resulted in the permanent removal of ${purged.length} datastream version(s) (${purged.map(formatDate).join(', ')})` +
    ' and all associated audit records.'
  );
}

/** Whether this is the record of a purge that took the version of that date. */
export const tellsOfPurge = ({ action, justification }: AuditRecord, created: Instant): boolean =>
  action === 'purgeDatastream' && justification.split('version(s)').at(-1)?.includes(formatDate(created)) === true;

/** The dates at which the trail says that versions of this datastream were made, less those it says were purged. */
export function auditedVersionDates(trail: readonly AuditRecord[], id: string): Instant[] {
  const about = trail.filter(({ componentId }) => componentId === id);
  const purges = about.filter(({ action }) => action === 'purgeDatastream');
  return about
    .filter(({ action }) => /^(add|modify)Datastream/.test(action))
    .map(({ date }) => date)
    .filter((date) => !purges.some((purge) => tellsOfPurge(purge, date)))
    .sort((a, b) => a - b);
}

export const modifyAction = (controlGroup: ControlGroup): `modifyDatastreamBy${'Value' | 'Reference'}` =>
  controlGroup === 'X' ? 'modifyDatastreamByValue' : 'modifyDatastreamByReference';
