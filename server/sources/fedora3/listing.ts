// Asks the old server which objects it has. findObjects reads each object that it returns. If one cannot be read, the
// search fails and keeps a database connection for good, and Fedora 3 stops when its pool has none left.

import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import type { Instant } from '../../../translators/model/dates.ts';
import { formatDate, parseXsdDate } from '../../../translators/model/dates.ts';
import { isPid } from '../../../translators/model/identifiers.ts';
import { NS } from '../../../translators/model/vocabulary.ts';
import type { Element } from '../../../translators/xml/tree.ts';
import { descendantsNamed, parseXml, textContent } from '../../../translators/xml/tree.ts';
import type { Listed } from '../source.ts';
import type { Fedora3Connection } from './connection.ts';
import { guarded } from './connection.ts';

export type Dated = Extract<Listed, { modified: Instant }>;

const ALL_OBJECTS = `SELECT ?o ?d WHERE { ?o <${NS.model}createdDate> ?c ; <${NS.view}lastModifiedDate> ?d }`;

const textOf = (element: Element, name: string): string => descendantsNamed(element, name).map(textContent)[0] ?? '';

/** It runs to its end without a pause, since a search that is left open keeps its connection too. */
async function search(connection: Fedora3Connection, query: string, pageSize: number): Promise<[Dated[], number]> {
  const path = `/objects?pid=true&mDate=true&resultFormat=xml&maxResults=${pageSize}&query=${encodeURIComponent(query)}`;
  const listed: Dated[] = [];
  let [token, pages] = ['', 0];
  do {
    const page = parseXml(await connection.text({ path: token ? `${path}&sessionToken=${token}` : path }));
    [token, pages] = [encodeURIComponent(textOf(page, 'token')), pages + 1];
    // A slice would keep its whole page in memory.
    for (const fields of descendantsNamed(page, 'objectFields'))
      listed.push({
        pid: structuredClone(textOf(fields, 'pid')),
        modified: parseXsdDate(textOf(fields, 'mDate')) ?? 0,
      });
  } while (token);
  return [listed, pages];
}

/** Every object, or those changed since a date. */
export async function listBySearch(connection: Fedora3Connection, since?: Instant): Promise<Dated[]> {
  const [listed] = await search(connection, since === undefined ? 'pid~*' : `mDate>=${formatDate(since)}`, 1000);
  return listed;
}

/** Whether the search knows the PID. Pages of no results read no object, and there is one more for each match. */
export async function isRegistered(connection: Fedora3Connection, pid: string): Promise<boolean> {
  const [, pages] = await search(connection, `pid=${pid}`, 0);
  return pages > 1;
}

/** Every object that the resource index knows, which reads none of them. Undefined if there is no index to ask. */
export async function listByIndex(connection: Fedora3Connection): Promise<Dated[] | undefined> {
  const query = { type: 'tuples', lang: 'sparql', format: 'CSV', stream: 'on', flush: 'true', query: ALL_OBJECTS };
  const request = { path: `/risearch?${new URLSearchParams(query)}` };
  const { statusCode, body } = await connection.send(request);
  if (statusCode !== 200) return void (await body.dump());
  const listed: Dated[] = [];
  for await (const line of createInterface({ input: Readable.from(guarded(request, body)) })) {
    const [, pid = '', date = ''] = /^"?info:fedora\/([^,"]+)"?,"?([^"]*)/.exec(line) ?? [];
    if (isPid(pid)) listed.push({ pid: structuredClone(pid), modified: parseXsdDate(date) ?? 0 });
  }
  // Even an empty repository has the system objects, so this index was never filled.
  return listed.length > 0 ? listed : undefined;
}
