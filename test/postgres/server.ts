// A real PostgreSQL as a site might run it: no superuser for the proxy, and a locale that does not sort by code point.
import { once } from 'node:events';
import net from 'node:net';
import pg from 'pg';
import { afterAll, beforeAll } from 'vitest';
import { startPostgres } from '../drupal/databases.ts';
import { newContainer } from '../support/fedora4.ts';
import { listen } from '../support/http.ts';
import { TestProxy } from '../support/proxy.ts';

export async function query(url, text, ...values) {
  const client = new pg.Client({ connectionString: url, options: '-c search_path=fcrepo3_proxy' });
  await client.connect();
  return (await client.query(text, values).finally(() => client.end())).rows;
}

export function usePostgres() {
  let server;
  let count = 0;
  beforeAll(async () => {
    server = await startPostgres("CREATE ROLE site LOGIN PASSWORD 'hush'");
    await query(`postgres://root@127.0.0.1:${server.port}/postgres`, 'ALTER SYSTEM SET fsync = off');
    await query(`postgres://root@127.0.0.1:${server.port}/postgres`, 'SELECT pg_reload_conf()');
  });
  afterAll(() => server?.stop());
  /** Gives the URL of a new, empty database. */
  return async (kind = "LOCALE_PROVIDER icu ICU_LOCALE 'en-US'") => {
    const [name, address] = [`catalog${++count}`, `127.0.0.1:${server.port}`];
    await query(`postgres://root@${address}/postgres`, `CREATE DATABASE ${name} OWNER site TEMPLATE template0 ${kind}`);
    return `postgres://site:hush@${address}/${name}`;
  };
}

/** Passes each connection to the next of these ports in turn. It can `cut` all off, `freeze` them, and `mend`. */
export async function startTcpRelay(...ports) {
  const sockets = new Set();
  let [state, turn] = ['open', 0];
  const track = (socket) => {
    sockets.add(socket);
    return socket
      .setNoDelay()
      .on('error', () => {})
      .on('close', () => sockets.delete(socket));
  };
  const pass = (from, to) =>
    from.on('data', (chunk) => state === 'open' && to.write(chunk)).on('close', () => state === 'frozen' || to.end());
  const server = net.createServer((inner) => {
    track(inner);
    if (state === 'cut') return inner.destroy();
    const outer = track(net.connect(ports[turn++ % ports.length], '127.0.0.1'));
    pass(inner, outer);
    pass(outer, inner);
  });
  const { port } = await listen(server);
  const become = (next) => {
    state = next;
    if (next !== 'frozen') for (const socket of sockets) socket.destroy();
  };
  return {
    port,
    cut: () => become('cut'),
    freeze: () => become('frozen'),
    mend: () => become('open'),
    async close() {
      become('cut');
      await once(server.close(), 'close');
    },
  };
}

/** A relay in front of a database, with the `url` that leads through it. */
export async function relayTo(database) {
  const url = new URL(database);
  const relay = await startTcpRelay(Number(url.port));
  url.port = String(relay.port);
  return { ...relay, url: url.href };
}

/** Two proxies on one catalog, of which `a` leads, and a `balanced` client whose connections go to each in turn. */
export function usePair(newDatabase, options = {}) {
  const [a, b, balanced] = [new TestProxy(), new TestProxy(), new TestProxy()];
  let balancer;
  beforeAll(async () => {
    const shared = { database: await newDatabase(), databaseTimeout: 30, ...options };
    const root = await newContainer();
    for (const proxy of [a, b]) await Object.assign(proxy, { root, options: shared }).start();
    balancer = await startTcpRelay(a.port, b.port);
    balanced.url = `http://127.0.0.1:${balancer.port}/fedora`;
  });
  afterAll(async () => {
    await balancer?.close();
    await Promise.all([a.stop(), b.stop()]);
  });
  return { a, b, balanced };
}
