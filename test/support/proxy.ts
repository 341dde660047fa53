import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Parser } from 'n3';
import { pino } from 'pino';
import { afterAll, beforeAll, inject, vi } from 'vitest';
import { startProxy } from '../../server/proxy.ts';
import { loadSettings } from '../../server/settings/settings.ts';
import { expand, newContainer } from './fedora4.ts';
import { ADMIN, must, send, valuesOf } from './http.ts';

export const FEDORA_HOME = join(import.meta.dirname, 'fedora-home');

/** Without the cache on disk, which would hide from a test that the store has lost something. */
export const DEFAULTS = { fedoraHome: FEDORA_HOME, cacheSize: 0 };

/** A proxy in this process, in front of a container in the real Fedora 4. */
export class TestProxy {
  data = join(inject('scratch'), randomUUID());
  logs = [];
  running;

  constructor(root, options = {}) {
    this.root = root;
    this.options = options;
  }

  /** It keeps its port across restarts, so that its answers can be compared. */
  async start({ wait = true } = {}) {
    const flags = {
      fedora4: this.root,
      port: this.port ?? 0,
      data: this.data,
      ...DEFAULTS,
      ...this.options,
    };
    this.running = await startProxy(
      loadSettings(flags),
      pino({}, { write: (line) => this.logs.push(JSON.parse(line)) }),
    );
    this.url = this.running.url;
    this.port = Number(new URL(this.url).port);
    if (wait) await this.ready();
    return this;
  }

  ready() {
    return vi.waitFor(() => must('GET', new URL('/readyz', this.url)), { timeout: 80_000, interval: 50 });
  }

  async stop() {
    await this.running?.stop();
    this.running = undefined;
  }

  async restart(options) {
    await this.stop();
    this.options = { ...this.options, ...options };
    await this.start();
  }

  /** Stops, loses its data folder, and starts again. */
  async rebuild() {
    await this.stop();
    await rm(this.data, { recursive: true });
    await this.start();
  }

  send(method, path, options) {
    return send(method, this.url + path, { user: ADMIN, ...options });
  }

  must(method, path, options) {
    return must(method, this.url + path, { user: ADMIN, ...options });
  }

  async text(path) {
    return (await this.must('GET', path)).text;
  }

  /** Adds or replaces managed text. */
  write(pid, id, body, query = '') {
    return this.must('POST', `/objects/${pid}/datastreams/${id}?controlGroup=M&${query}`, { body, type: 'text/plain' });
  }

  content(pid, id) {
    return this.text(`/objects/${pid}/datastreams/${id}/content`);
  }

  async statusOf(pid) {
    return (await this.send('GET', `/objects/${pid}`)).status;
  }

  async labelOf(pid) {
    return valuesOf(await this.text(`/objects/${pid}?format=xml`), 'objLabel')[0];
  }

  async datastreamsOf(pid) {
    const list = await this.text(`/objects/${pid}/datastreams?format=xml`);
    return [...list.matchAll(/dsid="([^"]+)"/g)].map((match) => match[1]).sort();
  }

  /** The sorted values of a predicate such as `rel:isMemberOf`. */
  async related(pid, predicate) {
    const query = `format=n-triples&predicate=${encodeURIComponent(expand(predicate))}`;
    const triples = new Parser().parse(await this.text(`/objects/${pid}/relationships?${query}`));
    return triples.map(({ object }) => object.value.replace('info:fedora/', '')).sort();
  }

  /** POST adds a relationship to another object, and DELETE purges it. */
  relate(method, pid, predicate, target) {
    const query = new URLSearchParams({ predicate: expand(predicate), object: `info:fedora/${target}` });
    return this.must(method, `/objects/${pid}/relationships${method === 'POST' ? '/new' : ''}?${query}`);
  }

  /** Each audit record as its process, action, component and user. */
  async auditOf(pid) {
    const records = (await this.text(`/objects/${pid}/objectXML`)).split('<audit:record ').slice(1);
    return records.map((record) => [
      /type="([^"]*)"/.exec(record)[1],
      ...['action', 'componentID', 'responsibility'].map((name) => valuesOf(record, `audit:${name}`)[0]),
    ]);
  }

  /** All that clients can learn of an object, bytes included. */
  async everythingOf(pid) {
    const paths = [
      '?format=xml',
      '/versions?format=xml',
      '/datastreams?format=xml&profiles=true',
      '/relationships',
      '/objectXML',
      '/export?context=archive',
    ];
    return Promise.all(paths.map((path) => this.text(`/objects/${pid}${path}`)));
  }
}

/** A proxy for the tests of this suite. `prepare` fills its container before it starts, and may return more options. */
export function useProxy(options = {}, prepare = undefined) {
  const proxy = new TestProxy(undefined, options);
  beforeAll(async () => {
    proxy.root = await newContainer();
    proxy.options = { ...options, ...(await prepare?.(proxy.root)) };
    await proxy.start();
  });
  afterAll(() => proxy.stop());
  return proxy;
}
