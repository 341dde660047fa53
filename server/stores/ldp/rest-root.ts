// Finds the REST root at or above the given URL, since transactions and links start there, and tells whose it is.

import { parentOf } from '../../../translators/ldp/paths.ts';
import { NS } from '../../../translators/model/vocabulary.ts';
import { WrongRepository } from '../errors.ts';
import type { RestRoot } from './client.ts';
import { N_TRIPLES, PREFER } from './client.ts';
import type { Connection } from './connection.ts';

const TRANSACTION_ENDPOINT = 'http://fedora.info/definitions/v4/transaction#endpoint';

/** No Fedora states its version. Only 6 and later name their transactions in a header, and 5 brought mementos. */
function versionOf(url: string, links: string, triples: string): 4 | 6 {
  if (links.includes(TRANSACTION_ENDPOINT)) return 6;
  const isFedora5 = links.includes('http://mementoweb.org/ns#');
  if (!isFedora5 && triples.includes(`<${NS.fedora}hasTransactionProvider>`)) return 4;
  throw new WrongRepository(
    `${url} is ${isFedora5 ? 'a Fedora 5' : 'a server that is not known'}. Only Fedora 4.7 and Fedora 6 can be the store.`,
  );
}

export async function findRestRoot(connection: Connection): Promise<RestRoot & { version: 4 | 6 }> {
  const { href, pathname } = connection.url;
  const start = pathname.replace(/\/$/, '');
  for (let prefix = start; ; prefix = parentOf(prefix)) {
    const headers = { accept: N_TRIPLES, prefer: PREFER.own };
    const expect = [200, 301, 302, 400, 401, 403, 404, 406, 410];
    const {
      status,
      body,
      headers: { link },
    } = await connection.send({ method: 'GET', path: `${prefix}/`, headers, expect });
    if (prefix === start && status !== 200) {
      const advice = [401, 403].includes(status)
        ? 'Put a login in the URL: http://NAME:PASSWORD@HOST/…'
        : 'Give the REST root, or a container that exists.';
      throw new WrongRepository(`${href} answered ${status}. ${advice}`);
    }
    const base = new RegExp(`^<([^>]*?)/?> <${NS.rdf}type> <${NS.fedora}RepositoryRoot>`, 'm').exec(
      body.toString(),
    )?.[1];
    if (base !== undefined)
      return { connection, prefix, base, version: versionOf(href, String(link), body.toString()) };
    if (prefix === '') throw new WrongRepository(`${href} is not in a Fedora 4 or 6 whose root this login may read.`);
  }
}
