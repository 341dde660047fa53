// Shadow mode: each read that Fedora 3 answers is also put to the store's copy, after the client has its answer.
import { Readable } from 'node:stream';
import type { Logger } from 'pino';
import { collectorFor, differenceBetween, type Side } from '../../../translators/contract/answers.ts';
import type { Request } from '../../../translators/contract/scenario.ts';
import { messageOf } from '../../../translators/model/errors.ts';
import type { Backend } from '../../backend.ts';
import type { Catalog } from '../../catalog/catalog.ts';
import type { Call } from '../../repository/call.ts';
import type { Answer } from '../answer.ts';

export interface ShadowedRead {
  readonly pid: string;
  readonly operation: string;
  readonly request: Request;
  readonly call: Call;
  /** The proxy's own answer to the same request, be it a failure. */
  readonly answerOf: (call: Call) => Promise<Answer>;
}

export interface ShadowDifference {
  readonly date: number;
  readonly pid: string;
  readonly operation: string;
  readonly difference: string;
}

export interface ShadowCounts {
  same: number;
  different: number;
  /** The copy was out of date, the client hung up, or too many comparisons were running. */
  skipped: number;
}

const AT_ONCE = 8;
const KEPT = 100;

/** Reads an answer to its end. */
async function sideOf({ status, headers, body }: Answer, { request, call }: ShadowedRead): Promise<Side> {
  const collector = collectorFor(request);
  if (request.method === 'HEAD') {
    if (body instanceof Readable) body.destroy();
  } else {
    for await (const chunk of body instanceof Readable ? body : [body ?? '']) collector.add(Buffer.from(chunk));
  }
  const named = Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]);
  return { status, headers: Object.fromEntries(named), body: collector.end(), base: call.baseUrl };
}

export class Shadow {
  readonly counts: ShadowCounts = { same: 0, different: 0, skipped: 0 };
  /** The newest first. */
  readonly differences: ShadowDifference[] = [];
  readonly #parts: { readonly catalog: Catalog; readonly backend: Backend; readonly log: Logger };
  readonly #running = new Set<Promise<void>>();

  constructor(parts: { readonly catalog: Catalog; readonly backend: Backend; readonly log: Logger }) {
    this.#parts = parts;
  }

  /** Gives the answer to send in place of Fedora 3's. It is the same, but is watched as it streams by. */
  async follow(read: ShadowedRead, answer: Answer): Promise<Answer> {
    if (!(await this.#parts.catalog.entryOf(read.pid))) return answer;
    const { body } = answer;
    if (!(body instanceof Readable) || read.request.method === 'HEAD') {
      this.#begin(read, await sideOf({ ...answer, body: body instanceof Readable ? '' : body }, read));
      return answer;
    }
    const [collector, side] = [collectorFor(read.request), await sideOf({ ...answer, body: '' }, read)];
    const watched = Readable.from(
      (async function* () {
        for await (const chunk of body) {
          collector.add(chunk);
          yield chunk;
        }
      })(),
      { objectMode: false },
    );
    watched.once('close', () => {
      body.destroy();
      if (watched.readableEnded) this.#begin(read, { ...side, body: collector.end() });
      else this.counts.skipped++;
    });
    return { ...answer, body: watched };
  }

  async idle(): Promise<void> {
    await Promise.all(this.#running);
  }

  #begin(read: ShadowedRead, expected: Side): void {
    if (this.#running.size >= AT_ONCE) {
      this.counts.skipped++;
      return;
    }
    const running = this.#compare(read, expected)
      .catch((error) => this.#note(read, `The copy could not be read: ${messageOf(error)}`))
      .finally(() => this.#running.delete(running));
    this.#running.add(running);
  }

  async #compare(read: ShadowedRead, expected: Side): Promise<void> {
    const { backend } = this.#parts;
    const { call, pid, request, answerOf } = read;
    const isOutdated = async (): Promise<boolean> => (await backend.marks.get(pid)) === 'fedora3';
    if (await isOutdated()) {
      this.counts.skipped++;
      return;
    }
    // Subscribers must not hear of a read that no client made.
    const repository = { ...call.repository, objects: backend.objects, outbox: undefined };
    const actual = await sideOf(await answerOf({ ...call, repository }), read);
    const difference = differenceBetween(request, expected, actual);
    if (difference === null) this.counts.same++;
    else if (await isOutdated()) this.counts.skipped++;
    else this.#note(read, difference);
  }

  #note({ pid, operation }: ShadowedRead, difference: string): void {
    this.counts.different++;
    this.differences.unshift({ date: Date.now(), pid, operation, difference });
    this.differences.splice(KEPT);
    this.#parts.log.warn({ pid, operation, difference }, "The store's copy answers otherwise than Fedora 3");
  }
}
