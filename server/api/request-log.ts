// What is noted of one request: its id, its counts, and at most one line in the log.
import { randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Logger } from 'pino';
import { type FedoraError, messageOf } from '../../translators/model/errors.ts';
import type { Traffic } from '../monitoring/traffic.ts';

const HARMLESS_ID = /^\w[\w.:=-]{0,127}$/;
const LONGEST_PATH = 1000;
/** Clients ask for what is absent, and wait to be challenged, as a matter of course. */
const ROUTINE = ['notFound', 'loginRequired'];

const idPrefix = randomBytes(6).toString('hex');
let serial = 0;

export class Trace {
  readonly id: string;
  readonly address: string;
  readonly agent: string;
  /** A SOAP endpoint puts the operation's name here, once the contract has been found to have it. */
  operation: string;
  user = '';
  isWrite = false;
  /** As the client was told it. */
  failure: FedoraError | undefined;
  /** What was thrown, if it was unforeseen. */
  error: unknown;
  /** Why the answer was not sent to its end. */
  cutBy: unknown;
  readonly #incoming: IncomingMessage;
  readonly #traffic: Traffic;
  #mayWrite = false;
  readonly #started = performance.now();

  constructor(incoming: IncomingMessage, address: string, operation: string, traffic: Traffic) {
    const { 'x-request-id': given, 'user-agent': agent = '' } = incoming.headers;
    this.id = typeof given === 'string' && HARMLESS_ID.test(given) ? given : `${idPrefix}-${(++serial).toString(36)}`;
    this.address = address;
    this.agent = agent;
    this.operation = operation;
    this.#incoming = incoming;
    this.#traffic = traffic;
    traffic.running++;
    // What a SOAP call is for is not known until all of it has arrived.
    if (incoming.method !== 'GET' && incoming.method !== 'HEAD') this.expectWrite();
  }

  /** Has a stop wait for this request as it does for a write. */
  expectWrite(): void {
    if (!this.#mayWrite) this.#traffic.writing++;
    this.#mayWrite = true;
  }

  end(status: number, log: Logger): void {
    const ms = performance.now() - this.#started;
    this.#traffic.running--;
    if (this.#mayWrite) this.#traffic.writing--;
    this.#traffic.count(this, this.operation, status, ms / 1000);
    const [level, message] = this.#verdict(status);
    if (level === 'debug' && log.levelVal > 20) return;
    const { id, operation, address, user, error } = this;
    const { method, url = '' } = this.#incoming;
    // The query is left out, since a location in it may hold a password. So may the host of a whole URL.
    const path = url.replace(/^https?:\/\/[^/]*|\?.*/gs, '').slice(0, LONGEST_PATH);
    const request = { requestId: id, method, path, operation, status, ms: Math.round(ms * 10) / 10 };
    log[level]({ ...request, address, user: user || undefined, err: error }, message);
  }

  #verdict(status: number): ['debug' | 'info' | 'warn' | 'error', string] {
    const { failure, cutBy } = this;
    if (this.error) return ['error', 'A request failed'];
    if (cutBy) return ['warn', `An answer was cut short: ${messageOf(cutBy)}`];
    if (!failure) return this.isWrite ? ['info', 'Written'] : ['debug', 'Answered'];
    if (ROUTINE.includes(failure.kind) && !this.isWrite) return ['debug', 'Answered'];
    return status >= 500 && failure.kind !== 'denied'
      ? ['warn', failure.message]
      : ['info', `Refused: ${failure.kind}`];
  }
}
