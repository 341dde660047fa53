import { refused } from '../../model/errors.ts';
import { objectUri } from '../../model/identifiers.ts';
import { isLiteral, type Triple } from '../../model/triple.ts';
import { NS } from '../../model/vocabulary.ts';
import { xml } from '../../xml/escape.ts';
import { attributeOf } from '../../xml/parser.ts';
import { descendants, type Element, MAX_SELF_NESTING, nestingOf, textContent, trimSpace } from '../../xml/tree.ts';

/** In the order that Fedora 3 writes them. */
export const DC_ELEMENTS: readonly string[] =
  'title creator subject description publisher contributor date type format identifier source language relation coverage rights'.split(
    ' ',
  );

export interface DcField {
  readonly name: string;
  readonly value: string;
  readonly language?: string;
  /** The value with the white space around it, if it has any. Only findObjects and OAI-PMH show that. */
  readonly padded?: string;
}

const isField = ({ local }: Element): boolean => DC_ELEMENTS.includes(local);

/** Picks the fifteen elements by local name, at any depth and in any namespace. */
export function readDublinCore(root: Element): DcField[] {
  if (nestingOf(root, isField) > MAX_SELF_NESTING)
    throw refused(`The fields of DC lie more than ${MAX_SELF_NESTING} deep within each other`);
  return descendants(root)
    .filter(isField)
    .map((element) => {
      const padded = textContent(element);
      const field = { name: element.local, value: trimSpace(padded), language: attributeOf(element, 'lang', NS.xml) };
      return padded === field.value ? field : { ...field, padded };
    });
}

/** The record as Fedora 3 rewrites it: in its own order, and with the PID among the identifiers. */
export function writeDublinCore(pid: string, fields: readonly DcField[]): string {
  const named = fields.some(({ name, value }) => name === 'identifier' && value === pid);
  return writeDcRecord(named ? fields : [{ name: 'identifier', value: pid }, ...fields]);
}

export function writeDcRecord(fields: readonly DcField[]): string {
  const elements = DC_ELEMENTS.flatMap((element) => fields.filter(({ name }) => name === element)).map(
    ({ name, value, language }) =>
      xml`  <dc:${name}${language === undefined ? '' : xml` xml:lang="${language}"`}>${value}</dc:${name}>\n`,
  );
  return xml`<oai_dc:dc xmlns:oai_dc="${NS.oai_dc}"
xmlns:dc="${NS.dc}"
xmlns:xsi="${NS.xsi}"
xsi:schemaLocation="${NS.oai_dc} http://www.openarchives.org/OAI/2.0/oai_dc.xsd">
${elements}</oai_dc:dc>\n`.text;
}

export function isDcPredicate(predicate: string): boolean {
  return predicate.startsWith(NS.dc) && DC_ELEMENTS.includes(predicate.slice(NS.dc.length));
}

export function dcTriple(pid: string, { name, value, language }: DcField): Triple {
  const object = { text: value, language: language?.toLowerCase() || undefined };
  return { subject: objectUri(pid), predicate: NS.dc + name, object };
}

export function dcField({ predicate, object }: Triple): DcField {
  const name = predicate.slice(NS.dc.length);
  return isLiteral(object) ? { name, value: object.text, language: object.language } : { name, value: object.uri };
}
