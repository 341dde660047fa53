// Sends Fedora 6 the requests of a plan. One transaction makes one OCFL version of an object.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Statement } from '../../../translators/ldp/graph.ts';
import { isHashLeaf, isWithin, parentOf, scratchPath } from '../../../translators/ldp/paths.ts';
import { writeStatements, writeUpdate } from '../../../translators/ldp/rdf.ts';
import type { LdpRequest } from '../../../translators/ldp/writing/graph-editor.ts';
import { isTimeout } from '../../../translators/model/errors.ts';
import { NS } from '../../../translators/model/vocabulary.ts';
import type { Locks } from '../../common/lock.ts';
import { StoreError } from '../errors.ts';
import type { Request } from '../ldp/connection.ts';
import { isClosedConnection } from '../ldp/connection.ts';
import type { OnTransaction, Transactions } from '../ldp/transactions.ts';
import { bodyOf, keepAliveMs } from '../ldp/transactions.ts';
import type { Fedora6Client } from './client.ts';

const ARCHIVAL_GROUP = `<${NS.fedora}ArchivalGroup>; rel="type"`;
const BINARY = `<${NS.ldp}NonRDFSource>; rel="type"`;

/** If a rollback overtakes a request that has just arrived, Fedora 6 keeps that request's lock until it is restarted. */
const STRAGGLER_MS = 400;

const mayStillRun = (error: unknown): boolean =>
  error instanceof StoreError && !isTimeout(error) && [undefined, 502, 504].includes(error.status);

/** Fedora 6 rolls back, and says no more, when two commits bring its search index the same new RDF type. */
const isLostRace = (error: unknown): boolean => error instanceof StoreError && error.status === 409;
const COMMIT_ATTEMPTS = 3;

/** Fedora 6 lists all of a group's files anew for each one that it commits or deletes. 1,000 binaries take it over a minute. */
export const patienceWith = (binaries: number): number => Math.max(1, (binaries / 500) ** 2);

type Headers = Request['headers'];

export class Fedora6Transactions implements Transactions {
  readonly #client: Fedora6Client;
  readonly #locks: Locks;
  readonly #containers = new Set<string>();

  constructor(client: Fedora6Client, locks: Locks) {
    this.#client = client;
    this.#locks = locks;
  }

  /** `binaries` is how many the archival group holds. */
  transact(requests: readonly LdpRequest[], opened?: OnTransaction, binaries = 0): Promise<void> {
    const [first] = requests;
    const transact = (): Promise<void> => this.#transact(requests, opened, patienceWith(binaries));
    // A transaction that makes a child of a ghost node locks that node, and Fedora 6 would refuse a second.
    const ghost = first && first.kind !== 'remove' && parentOf(first.path);
    return ghost && this.#isGhost(ghost) ? this.#locks.run(`container:${ghost}`, transact) : transact();
  }

  async rollBack(transaction: string): Promise<void> {
    // Fedora 6 forgets a transaction some time after its end, and at a restart.
    const { status } = await this.#send('DELETE', transaction, [204, 404, 410]);
    if (status === 404) await this.#client.confirmPresent();
  }

  async ensureContainer(path: string, { afresh = false } = {}): Promise<void> {
    if (afresh) this.#containers.clear();
    if (this.#containers.has(path) || isWithin(this.#client.root, path)) return;
    await this.ensureContainer(parentOf(path));
    if (this.#isGhost(path)) return;
    await this.#locks.run(`container:${path}`, async () => {
      if (!this.#containers.has(path)) await this.createIfAbsent(path);
      this.#containers.add(path);
    });
  }

  /** Says whether it made the container. A plain PUT would replace the triples of one that is there. */
  async createIfAbsent(path: string, statements: readonly Statement[] = []): Promise<boolean> {
    const headers = { 'content-type': 'text/turtle', 'if-none-match': '*' };
    const turtle = writeStatements(statements, this.#client.base);
    await this.#locks.confirm();
    const { status } = await this.#send('PUT', path, [201, 409, 410, 412], { headers, body: turtle });
    if (status !== 410) return status === 201;
    await this.purge(path);
    return this.createIfAbsent(path, statements);
  }

  /** Leaves nothing of a resource that is in no archival group. It is safe to repeat. */
  async purge(path: string): Promise<void> {
    await this.#send('DELETE', path, [204, 404, 409, 410]);
    await this.#send('DELETE', `${path}/fcr:tombstone`, [204, 404, 409]);
  }

  /** A change to one resource would add an OCFL version each time, for ever. */
  async causeEvent(name = 'heartbeat'): Promise<void> {
    const path = `${scratchPath(this.#client.root)}/${name}`;
    await this.ensureContainer(parentOf(path));
    await this.createIfAbsent(path);
    await this.purge(path);
  }

  /** The leaves of a hash tree are only part of a path. As containers, they would be thousands of OCFL objects. */
  #isGhost(path: string): boolean {
    return isHashLeaf(this.#client.root, path);
  }

  /** The requests are made again in a new transaction if a connection was closed before the commit, or that lost a race. */
  async #transact(requests: readonly LdpRequest[], opened?: OnTransaction, patience = 1, attempt = 1): Promise<void> {
    const { headers } = await this.#send('POST', '/fcr:tx', [201]);
    const transaction = /\/fcr:tx\/[\w-]+/.exec(String(headers.location))?.[0];
    if (!transaction) throw new StoreError('Fedora 6 opened a transaction without naming it');
    const keepAlive = setInterval(() => this.#send('POST', transaction, [204]).catch(() => {}), keepAliveMs(headers));
    let isCommitting = false;
    try {
      await opened?.(transaction);
      const joined = { 'atomic-id': this.#client.base + transaction };
      for (const request of requests) await this.#run(request, joined, patience);
      // Nothing may take effect for a task that has lost a lock.
      await this.#locks.confirm();
      isCommitting = true;
      const { status, body } = await this.#send('PUT', transaction, [204, 410], { patience });
      // A commit that is sent again finds its own work done.
      if (status === 410 && !body.includes('already been committed'))
        throw new StoreError(`Fedora 6 would not commit: ${body}`, status);
    } catch (error) {
      if (!isCommitting && mayStillRun(error)) await sleep(STRAGGLER_MS);
      // A failed transaction keeps its locks until then. After a timeout, recovery does it.
      if (!isTimeout(error)) await this.rollBack(transaction).catch(() => {});
      this.#containers.clear();
      const isWorthRepeating = isCommitting
        ? isLostRace(error) && attempt < COMMIT_ATTEMPTS
        : isClosedConnection(error) && attempt === 1;
      if (!isWorthRepeating) throw error;
      await this.#transact(requests, opened, patience, attempt + 1);
    } finally {
      clearInterval(keepAlive);
    }
  }

  #send(method: string, path: string, expect: number[], more: Pick<Request, 'headers' | 'body' | 'patience'> = {}) {
    // Within a transaction, the first sending could still be at work beside the second.
    const isRepeatable = !more.headers?.['atomic-id'];
    return this.#client.connection.send({ method, path: this.#client.urlPath(path), expect, isRepeatable, ...more });
  }

  async #run(request: LdpRequest, joined: Headers, patience: number): Promise<unknown> {
    const [{ path }, { base }] = [request, this.#client];
    // A tombstone in an archival group cannot be deleted.
    const putting = { ...joined, 'overwrite-tombstone': 'true' };
    switch (request.kind) {
      case 'create': {
        const headers = { ...putting, 'content-type': 'text/turtle', ...(request.isGroup && { link: ARCHIVAL_GROUP }) };
        return this.#send('PUT', path, [201], { headers, body: writeStatements(request.statements, base) });
      }
      case 'put': {
        const { bytes, mimeType } = request;
        const digest = bytes.digest?.replace(':', '=') ?? `sha=${bytes.sha1}`;
        const headers = {
          ...putting,
          link: BINARY,
          'content-type': mimeType,
          'content-length': String(bytes.size),
          digest,
        };
        return this.#send('PUT', path, [201, 204], { headers, body: await bodyOf(this.#client, request) });
      }
      case 'patch': {
        const headers = { ...joined, 'content-type': 'application/sparql-update' };
        const body = writeUpdate(request.remove, request.add, base);
        return this.#send('PATCH', request.isBinary ? `${path}/fcr:metadata` : path, [204], { headers, body });
      }
      case 'remove':
        await this.#send('DELETE', path, [204, 410], { headers: joined, patience });
        // This removes the bytes, except within an archival group, where it answers 405.
        return this.#send('DELETE', `${path}/fcr:tombstone`, [204, 405], { headers: joined, patience });
      default:
        throw new Error(`Fedora 6 has no use for the request ${request.kind}`);
    }
  }
}
