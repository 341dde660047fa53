// Makes a scenario's requests of one server, in order.
import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { collectorFor, toAnswer } from '../../translators/contract/answers.ts';
import { withoutSecrets } from '../../translators/contract/credentials.ts';
import { difference } from '../../translators/contract/difference.ts';
import { addressesOf, fill, normalise } from '../../translators/contract/normalise.ts';
import { isRead } from '../../translators/contract/reads.ts';
import { isContent } from '../../translators/contract/rules.ts';
import type { Answer, Request, Scenario, Step } from '../../translators/contract/scenario.ts';
import { bytesOf, type Target } from './target.ts';

type Setting = Omit<Scenario, 'steps'>;

/** The server's clock may be a little behind ours. */
export const runStart = (): number => Date.now() - 2000;

/** Serves the scenario's files on loopback, for datastreams that point at a URL. */
async function serveOrigin(files: NonNullable<Scenario['origin']>): Promise<http.Server> {
  const server = http.createServer(({ url = '' }, response) => {
    const file = files[url.replace(/\?.*/, '')];
    if (!file) return response.writeHead(404).end();
    const body = file.echo ? Buffer.from(url) : bytesOf(file);
    const length = file.chunked ? {} : { 'content-length': body.length };
    return response.writeHead(file.status ?? 200, { ...length, ...file.headers }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}

export class Replay {
  readonly #target: Target;
  readonly #setting: Setting;
  readonly #fresh: number | undefined;
  readonly #origin: http.Server | undefined;
  readonly #variables: Map<string, string>;

  /** Purges the scenario's objects, as `close` does. */
  static async open(target: Target, setting: Setting, started = runStart()): Promise<Replay> {
    const origin = setting.existing && !setting.origin ? undefined : await serveOrigin(setting.origin ?? {});
    const replay = new Replay(target, setting, started, origin);
    await replay.#purge();
    return replay;
  }

  private constructor(target: Target, setting: Setting, started: number, origin: http.Server | undefined) {
    this.#target = target;
    this.#setting = setting;
    this.#fresh = setting.existing ? undefined : started;
    this.#origin = origin;
    this.#variables = new Map([['base', target.base]]);
    if (origin) this.#variables.set('origin', `http://127.0.0.1:${(origin.address() as AddressInfo).port}`);
    this.#variables.set('host', new URL(target.base).host);
  }

  /** Gives the answer in the form in which it is recorded. */
  async play({ request, capture = {}, compare = {} }: Step): Promise<Answer> {
    const { redacted } = this.#setting;
    const received = await this.#target.send(this.#filled(request), redacted ? collectorFor(request) : undefined);
    for (const [name, pattern] of Object.entries(capture)) {
      const found = new RegExp(pattern).exec(received.body.text)?.[1];
      if (found !== undefined) this.#variables.set(name, found);
    }
    const placeholders = { variables: [...addressesOf(this.#target.bases), ...this.#variables], fresh: this.#fresh };
    const answer = toAnswer(received, compare, (text) =>
      normalise(redacted ? withoutSecrets(text) : text, placeholders),
    );
    // Keeps two writes out of one millisecond.
    if (!isRead(request)) await sleep(3);
    return redacted && isContent(request) ? { ...answer, sha1: received.body.sha1 } : answer;
  }

  /** How the answer differs from the recorded one, or null. */
  async check(step: Step): Promise<string | null> {
    if (!step.response) throw new Error('no answer has been recorded');
    return difference(step.response, await this.play(step), step.compare);
  }

  async close(): Promise<void> {
    await this.#purge();
    this.#origin?.close().closeAllConnections();
  }

  #filled(request: Request): Request {
    const put = (text: string): string => fill(text, this.#variables);
    const headers = Object.entries(request.headers ?? {}).map(([name, value]) => [name, put(value)]);
    return { ...request, path: put(request.path), headers: Object.fromEntries(headers), body: put(request.body ?? '') };
  }

  async #purge(): Promise<void> {
    for (const pid of this.#setting.pids) {
      const request = { method: 'DELETE', path: `/objects/${pid.startsWith('{{') ? pid : encodeURIComponent(pid)}` };
      // It may not exist, or its PID may not have been minted yet.
      await this.play({ name: 'purge', request }).catch(() => {});
    }
  }
}
