// Sends Fedora 4 the requests of a plan, alone or in a transaction.

import { isBlank, type Statement } from '../../../translators/ldp/graph.ts';
import { isWithin, parentOf, scratchPath, versionsPath } from '../../../translators/ldp/paths.ts';
import { writeStatements, writeUpdate } from '../../../translators/ldp/rdf.ts';
import type { LdpRequest } from '../../../translators/ldp/writing/graph-editor.ts';
import { fromText } from '../../../translators/model/content.ts';
import { formatDate } from '../../../translators/model/dates.ts';
import { isTimeout } from '../../../translators/model/errors.ts';
import { splitName } from '../../../translators/model/identifiers.ts';
import { isUri } from '../../../translators/model/triple.ts';
import { RDF_TYPE } from '../../../translators/model/vocabulary.ts';
import type { Locks } from '../../common/lock.ts';
import { StoreError } from '../errors.ts';
import { PREFER } from '../ldp/client.ts';
import { isClosedConnection, type Request } from '../ldp/connection.ts';
import type { OnTransaction, Transactions } from '../ldp/transactions.ts';
import { bodyOf, keepAliveMs, sourceOf } from '../ldp/transactions.ts';
import type { Fedora4Client } from './client.ts';
import type { CommitQueue } from './commit-queue.ts';
import { oneByOne } from './commit-queue.ts';
import type { UnconfirmedUploads } from './unconfirmed-uploads.ts';
import { isShared } from './unconfirmed-uploads.ts';

/** The namespaces and types that Fedora 4 registers when it first meets these statements. */
function vocabularyOf(statements: readonly Statement[]): string[] {
  return statements.flatMap(({ predicate, object }) => [
    splitName(predicate)?.namespace ?? predicate,
    ...(predicate === RDF_TYPE && isUri(object) ? [object.uri] : []),
    ...(isBlank(object) ? vocabularyOf(object.statements) : []),
  ]);
}

/** After this long, a collection may have taken what a transaction uploaded first. */
const LONG_TRANSACTION_MS = 50 * 60_000;

export class Fedora4Transactions implements Transactions {
  readonly #client: Fedora4Client;
  readonly #locks: Locks;
  readonly #commits: CommitQueue;
  readonly #uploads: UnconfirmedUploads | undefined;
  readonly #vocabulary = new Set<string>();
  readonly #containers = new Set<string>();

  /** Only a runner that uploads nothing but a heartbeat can do without `uploads`. */
  constructor(client: Fedora4Client, locks: Locks, commits: CommitQueue = oneByOne(), uploads?: UnconfirmedUploads) {
    this.#client = client;
    this.#locks = locks;
    this.#commits = commits;
    this.#uploads = uploads;
  }

  async run(requests: readonly LdpRequest[], transaction = ''): Promise<void> {
    for (const request of requests) await this.#run(request, transaction);
  }

  /**
   * Steps with snapshots among them. The others go in transactions, since only there can a request that was
   * given up on be kept from landing later, on top of newer content.
   */
  async prepare(requests: readonly LdpRequest[], opened: OnTransaction): Promise<void> {
    const batch: LdpRequest[] = [];
    for (const request of requests) {
      if (request.kind === 'snapshot') {
        if (batch.length > 0) await this.transact(batch.splice(0), opened);
        await this.#run(request, '');
      } else if (request.kind !== 'clearTombstone' || (await this.#client.hasTombstone(request.path)))
        batch.push(request);
    }
    if (batch.length > 0) await this.transact(batch, opened);
  }

  /** Once this has returned, the transaction either was committed or never will be. */
  async rollBack(transaction: string): Promise<void> {
    await this.#send('POST', `${transaction}/fcr:tx/fcr:rollback`, [204, 410]);
  }

  /** All of the steps or none. If this throws, the commit may still have gone through. */
  async transact(requests: readonly LdpRequest[], opened?: OnTransaction): Promise<void> {
    const [files, kept, began] = [[] as string[], [] as LdpRequest[], Date.now()];
    try {
      for (const request of requests) {
        if (request.kind !== 'put' || !this.#uploads || !isShared(request.bytes)) kept.push(request);
        else {
          const file = await this.#uploads.keep(request.bytes, () => sourceOf(this.#client, request));
          files.push(file);
          kept.push({ ...request, bytes: { ...request.bytes, file } });
        }
      }
      await this.#transact(kept, opened);
    } catch (error) {
      const mayBeRunning = !(error instanceof StoreError) || [undefined, 502, 504].includes(error.status);
      for (const file of files) this.#uploads?.abandon(file, { mayBeRunning });
      throw error;
    }
    for (const file of files)
      if (Date.now() - began < LONG_TRANSACTION_MS) this.#uploads?.confirm(file);
      else this.#uploads?.abandon(file, { mayBeRunning: false });
  }

  /** Has Fedora 4 count again who holds the bytes that were uploaded and never committed. */
  async resendUnconfirmed(): Promise<void> {
    await this.#uploads?.resendDue(async (name, bytes) => {
      const holder = `${scratchPath(this.#client.root)}/${name}`;
      await this.ensureContainer(holder, { afresh: true });
      await this.#transact([{ kind: 'put', path: `${holder}/bytes`, mimeType: 'application/octet-stream', bytes }]);
      await this.#transact([{ kind: 'remove', path: holder }]);
    });
  }

  /** If a connection was closed before the commit, the steps are made again in a new transaction. */
  async #transact(requests: readonly LdpRequest[], opened?: OnTransaction, isRepeat = false): Promise<void> {
    const { headers } = await this.#send('POST', '/fcr:tx', [201]);
    const transaction = /\/tx:[^/]+/.exec(String(headers.location))?.[0];
    if (!transaction) throw new StoreError('Fedora 4 opened a transaction without naming it');
    const keepAlive = setInterval(
      () => this.#send('POST', `${transaction}/fcr:tx`, [204]).catch(() => {}),
      keepAliveMs(headers),
    );
    let isCommitting = false;
    const finish = async (rest: readonly LdpRequest[]): Promise<void> => {
      await this.run(rest, transaction);
      isCommitting = true;
      await this.#send('POST', `${transaction}/fcr:tx/fcr:commit`, [204]);
    };
    try {
      await opened?.(transaction);
      // Blank nodes share pairtree nodes, which two open transactions would each create.
      const first = requests.findIndex(
        (request) => request.kind === 'patch' && request.add.some(({ object }) => isBlank(object)),
      );
      if (first < 0) return await finish(requests);
      await this.run(requests.slice(0, first), transaction);
      await this.#locks.run('blank nodes', () => finish(requests.slice(first)));
    } catch (error) {
      // Recovery does it otherwise, and the caller need not sit through a second timeout.
      if (!isTimeout(error)) await this.rollBack(transaction).catch(() => {});
      this.#containers.clear();
      if (isRepeat || isCommitting || !isClosedConnection(error)) throw error;
      await this.#transact(requests, opened, true);
    } finally {
      clearInterval(keepAlive);
    }
  }

  /** Makes a container and those above it. Left to Fedora 4, they would be pairtree nodes that rival writers duplicate. */
  async ensureContainer(path: string, { afresh = false } = {}): Promise<void> {
    if (afresh) this.#containers.clear();
    if (this.#containers.has(path) || isWithin(this.#client.root, path)) return;
    await this.ensureContainer(parentOf(path));
    await this.#locks.run(`container:${path}`, async () => {
      if (this.#containers.has(path)) return;
      // An empty PUT only ever creates a container. It answers 409 if one is there.
      if ((await this.#send('PUT', path, [201, 409, 410])).status === 410) {
        await this.#run({ kind: 'clearTombstone', path }, '');
        await this.#send('PUT', path, [201]);
      }
      this.#containers.add(path);
    });
  }

  /** Changes nothing that matters, and has Fedora 4 tell of it. */
  async causeEvent(name?: string): Promise<void> {
    const path = scratchPath(this.#client.root);
    if (name !== undefined) {
      await this.ensureContainer(`${path}/${name}`, { afresh: true });
      return this.#transact([{ kind: 'remove', path: `${path}/${name}` }]);
    }
    await this.ensureContainer(path);
    const bytes = fromText(formatDate(Date.now()));
    await this.run([{ kind: 'put', path: `${path}/heartbeat`, mimeType: 'text/plain', bytes }]).catch((error) => {
      this.#containers.clear();
      throw error;
    });
  }

  /** False for the snapshot that was made last, which Fedora 4 will not delete. */
  async deleteSnapshot(path: string): Promise<boolean> {
    const { status } = await this.#send('DELETE', path, [204, 400, 404]);
    if (status === 404 && (await this.#client.describe(path))) throw new StoreError(`Fedora 4 did not delete ${path}`);
    return status !== 400;
  }

  /** Patches a container unless it has changed since it had that ETag. */
  async patchIfUnchanged(
    path: string,
    etag: string,
    remove: readonly Statement[],
    add: readonly Statement[],
  ): Promise<boolean> {
    return (await this.#patch(path, remove, add, { 'if-match': etag })) !== 412;
  }

  async #send(method: string, path: string, expect: number[], headers?: Request['headers'], body?: Request['body']) {
    // Within a transaction, the first sending could still be at work beside the second.
    const isRepeatable = !path.startsWith('/tx:') || path.includes('/fcr:tx');
    const request = { method, path: this.#client.urlPath(path), headers, body, expect, isRepeatable };
    // Within a transaction, only the commit takes effect.
    if (/^\/(fcr:tx$|tx:)/.test(path) && !path.endsWith('/fcr:commit')) return this.#client.connection.send(request);
    return this.#commits(async () => {
      // Nothing may take effect for a task that has lost a lock.
      await this.#locks.confirm();
      return this.#client.connection.send(request);
    });
  }

  /** Requests that register namespaces at the same time mix them up for good, so those go one by one. */
  async #introducing<T>(statements: readonly Statement[], send: () => Promise<T>): Promise<T> {
    const unseen = vocabularyOf(statements).filter((name) => !this.#vocabulary.has(name));
    if (unseen.length === 0) return send();
    const result = await this.#locks.run('vocabulary', send);
    for (const name of unseen) this.#vocabulary.add(name);
    return result;
  }

  async #patch(
    path: string,
    remove: readonly Statement[],
    add: readonly Statement[],
    condition?: Request['headers'],
  ): Promise<number> {
    const headers = { 'content-type': 'application/sparql-update', prefer: PREFER.own, ...condition };
    const update = writeUpdate(remove, add, this.#client.base);
    const send = () => this.#send('PATCH', `${path}/fcr:metadata`, condition ? [204, 412] : [204], headers, update);
    return (await this.#introducing(add, send)).status;
  }

  async #run(request: LdpRequest, transaction: string): Promise<unknown> {
    const path = transaction + request.path;
    switch (request.kind) {
      case 'create': {
        const turtle = writeStatements(request.statements, this.#client.base);
        return this.#introducing(request.statements, () =>
          this.#send('PUT', path, [201], { 'content-type': 'text/turtle' }, turtle),
        );
      }
      case 'put': {
        const headers = {
          'content-type': request.mimeType,
          'content-length': String(request.bytes.size),
          // Without this, Fedora 4 blanks the file name, and makes a container of an RDF type.
          'content-disposition': 'attachment',
          digest: `sha1=${request.bytes.sha1}`,
        };
        return this.#send('PUT', path, [201, 204], headers, await bodyOf(this.#client, request));
      }
      case 'patch':
        return this.#patch(path, request.remove, request.add);
      case 'snapshot':
        // A label that is taken holds these very bytes, from an earlier attempt.
        return this.#send('POST', versionsPath(path), [201, 409], { slug: request.label });
      case 'remove':
        await this.#send('DELETE', path, [204]);
        return this.#send('DELETE', `${path}/fcr:tombstone`, [204]);
      case 'clearTombstone':
        // Aimed at a live resource, this DELETE would delete the resource.
        return (await this.#client.hasTombstone(path)) && this.#send('DELETE', `${path}/fcr:tombstone`, [204]);
    }
  }
}
