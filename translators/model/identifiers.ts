import { notFound } from './errors.ts';

const MAX_ID_LENGTH = 64;
const PID = /^[A-Za-z0-9.-]+:(?:[A-Za-z0-9._~-]|%[0-9A-F]{2})+$/;
const OBJECT_URI_PREFIX = 'info:fedora/';

// The letters of XML names, less those outside the basic plane, which Java does not take.
const NAME_START = 'A-Z_a-z\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u2126\\u3041-\\uD7A3';
const NAME_PART = `\\u0300-\\u036F${NAME_START}0-9.\\xB7\\u3005-`;
const XML_NAME = new RegExp(`^[${NAME_START}][${NAME_PART}]*$`);
const XML_NAME_START = new RegExp(`[${NAME_START}]`);
// Without the look behind, it would be tried again from each letter of a long word.
const FINAL_WORD = new RegExp(`(?<![${NAME_PART}])[${NAME_PART}]*$`);
const NOT_IN_XML_NAME = new RegExp(`[^${NAME_PART}]`, 'g');

/** Shaped like a PID, whatever its length. */
export const looksLikePid = (text: string): boolean => PID.test(text);
export const isPid = (text: string): boolean => text.length <= MAX_ID_LENGTH && PID.test(text);
export const isDatastreamId = (text: string): boolean => text.length <= MAX_ID_LENGTH && XML_NAME.test(text);
export const isXmlName = (text: string): boolean => XML_NAME.test(text);

/** The nearest datastream id to a name that the store allows and Fedora 3 may not. */
export function toDatastreamId(name: string): string {
  const id = name.replace(NOT_IN_XML_NAME, '_');
  return (XML_NAME.test(id) ? id : `_${id}`).slice(0, MAX_ID_LENGTH);
}

/** Splits a URI into a namespace and an XML name, as both RDF/XML and the store must for a predicate. */
export function splitName(uri: string): { namespace: string; local: string } | undefined {
  const word = uri.search(FINAL_WORD);
  const letter = uri.slice(word).search(XML_NAME_START);
  const start = word + letter;
  return letter >= 0 && start > 0 ? { namespace: uri.slice(0, start), local: uri.slice(start) } : undefined;
}

/** The place of a PID in its namespace's counter. Fedora 3 counts in 32 bits and passes over the rest. */
export function serialOf(pid: string): { namespace: string; serial: number } | undefined {
  const [, namespace, digits] = /^([^:]+):(\d+)$/.exec(pid) ?? [];
  const serial = Number(digits);
  return namespace !== undefined && serial < 2 ** 31 ? { namespace, serial } : undefined;
}

export const objectUri = (pid: string): string => OBJECT_URI_PREFIX + pid;
export const datastreamUri = (pid: string, id: string): string => `${OBJECT_URI_PREFIX}${pid}/${id}`;

/** The object that an `info:fedora/` URI is, or is part of. */
export function pidOfUri(uri: string): string | undefined {
  return uri.startsWith(OBJECT_URI_PREFIX) ? uri.split('/')[1] : undefined;
}

/** One above the highest number that follows `prefix` in the ids, and at least 1. */
export function nextId(prefix: string, existing: readonly { id: string }[]): string {
  let highest = 0;
  for (const { id } of existing) {
    const digits = id.slice(prefix.length);
    if (id.startsWith(prefix) && /^\d{1,9}$/.test(digits)) highest = Math.max(highest, Number(digits));
  }
  return prefix + (highest + 1);
}

/** A PID as a client named it, with its escapes in the case that Fedora 3 stores. */
export function toPid(text: string): string {
  const pid = text.includes('%') ? text.replace(/%[\da-f]{2}/gi, (escaped) => escaped.toUpperCase()) : text;
  if (!looksLikePid(pid)) throw notFound(`"${pid}" is not a PID`);
  return pid;
}
