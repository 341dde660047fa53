// After a start the catalog is trusted as it is, but only if the broker has kept every event since the stop.
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { afterAll, afterEach, beforeAll, expect, inject, test, vi } from 'vitest';
import { stompClient } from '../../server/messaging/stomp.ts';
import { useChildProxy } from '../support/child-proxy.ts';
import { objectUrl, replaceValue } from '../support/fedora4.ts';
import { TestProxy } from '../support/proxy.ts';
import { startRelay } from '../support/relay.ts';
import { startBrokerRelay } from './broker-relay.ts';
import { eventually } from './state.ts';

let [relay, broker, proxy, changes] = [undefined, undefined, undefined, 0];
const child = useChildProxy({ maxAge: 0, sweepHours: 0, queryProcesses: 1, cacheSize: 10 }, async (root) => {
  [relay, broker] = [await startRelay(root), await startBrokerRelay(inject('events'))];
  return { fedora4: relay.url, events: broker.url };
});

const [TRUSTED, DOUBTED] = [/catalog is trusted/, /Each record is checked/];
const told = (pattern) => eventually(() => expect(proxy.logs.map(({ msg }) => msg).join()).toMatch(pattern));

function inCatalog(use) {
  const catalog = new Database(join(proxy.data, 'catalog.sqlite'));
  try {
    return use(catalog);
  } finally {
    catalog.close();
  }
}

const setting = (name) => inCatalog((db) => db.prepare('SELECT value FROM settings WHERE name = ?').pluck().get(name));
const amendNote = (values) =>
  inCatalog((db) =>
    db
      .prepare("UPDATE settings SET value = ? WHERE name = 'informed'")
      .run(JSON.stringify({ ...JSON.parse(setting('informed')), ...values })),
  );

/** Does something under the stopped proxy's own name, as a broker's operator or its limits might. */
async function asSubscriber(work) {
  const name = setting('subscription');
  const client = stompClient(inject('events'), { 'client-id': name }, () => {});
  await new Promise((resolve) => {
    client.onConnect = () => work(client, { 'activemq.subscriptionName': name }, resolve);
    client.activate();
  });
  await client.deactivate();
}

const dropSubscription = () =>
  asSubscriber((client, headers, done) => {
    client.watchForReceipt('dropped', done);
    client.unsubscribe('none', { ...headers, receipt: 'dropped' });
  });

const dropMessages = () =>
  asSubscriber((client, headers, done) => {
    const path = new URL(objectUrl(proxy.root, 'again:changed')).pathname.replace(/.*\/rest/, '');
    const take = (message) => message.headers['org.fcrepo.jms.identifier'] === path && done();
    client.subscribe('/topic/fedora', take, headers);
  });

const change = () => replaceValue(objectUrl(proxy.root, 'again:changed'), 'dcterms:title', `"${++changes}"`);

async function start(options = {}, how = undefined) {
  proxy.logs.length = 0;
  await Object.assign(proxy, { options: { ...child.options, ...options } }).start(how);
}

/** Whether the store was asked about the object that nobody has changed. The changed one must be right either way. */
async function asksAgain() {
  expect(await proxy.labelOf('again:changed')).toBe(String(changes));
  const { pathname } = new URL(objectUrl(proxy.root, 'again:same'));
  relay.requests.length = 0;
  expect([await proxy.labelOf('again:same'), await proxy.content('again:same', 'TN')]).toEqual(['Same', 'small']);
  return relay.requests.some((request) => request.includes(pathname));
}

beforeAll(async () => {
  proxy = child;
  await proxy.must('POST', '/objects/again:changed');
  await proxy.must('POST', '/objects/again:same?label=Same');
  await proxy.write('again:same', 'TN', 'small');
  // Its events are acknowledged by the time that a later change shows.
  await change();
  await eventually(async () => expect(await proxy.labelOf('again:changed')).toBe(String(changes)));
  await eventually(() => expect(setting('informed')).toBeDefined());
  await proxy.content('again:same', 'TN');
  await proxy.stop();
  await start();
  await told(TRUSTED);
});
afterEach(() => eventually(() => expect(JSON.parse(setting('informed') ?? '{}').boot).toBeDefined()));
afterAll(async () => {
  await proxy.stop();
  await Promise.all([relay.close(), broker.close()]);
});

test('after a kill, what changed meanwhile is followed, and nothing else is asked for', async () => {
  await child.kill();
  await change();
  // The other tests need no process of their own.
  proxy = Object.assign(new TestProxy(child.root), { data: child.data });
  await start();
  await told(TRUSTED);
  expect(await asksAgain()).toBe(false);
});

test('the same holds after a stop, also if the machine has been started anew', async () => {
  await proxy.stop();
  expect(Object.keys(JSON.parse(setting('informed')))).toEqual(['scope', 'since', 'until', 'bookmark']);
  await change();
  await start();
  await told(TRUSTED);
  expect(await asksAgain()).toBe(false);
});

test('and after the broker was out of reach', async () => {
  proxy.logs.length = 0;
  broker.down();
  await change();
  broker.up();
  await told(TRUSTED);
  expect(await asksAgain()).toBe(false);
});

test.each([
  ['the broker has dropped the subscription', dropSubscription],
  ['the broker has dropped the messages', dropMessages],
  ['the machine went down', () => amendNote({ boot: 'an earlier one' })],
  [
    'the subscription is gone and the clock was set back',
    async () => {
      amendNote({ until: Date.now() + 3_600_000 });
      await dropSubscription();
      // The records seem to have been checked after the next start, and that time is past when they are read.
      const later = Date.now() + 1500;
      inCatalog((db) => db.prepare('UPDATE entries SET checked_at = ?').run(later));
      const clock = vi.spyOn(Date, 'now').mockReturnValue(later - 1500);
      await start({}, { wait: false }).then(() => told(/Following the store/));
      clock.mockRestore();
      await vi.waitUntil(() => Date.now() > later, { timeout: 30_000 });
    },
  ],
  ['the broker is another', () => start({ events: inject('events') })],
])('each record is checked again if %s', async (_, mishap) => {
  await proxy.stop();
  await change();
  await mishap();
  if (!proxy.running) await start();
  await told(DOUBTED);
  expect(await asksAgain()).toBe(true);
  expect(await asksAgain()).toBe(false);
});

test('without events nothing is trusted, then or at the next start', async () => {
  await proxy.stop();
  await change();
  await start({ events: undefined, maxAge: 3600 });
  expect(await asksAgain()).toBe(true);
  await eventually(() => expect(setting('informed')).toBeUndefined());
  await proxy.stop();
  await start();
  expect(await asksAgain()).toBe(true);
});
