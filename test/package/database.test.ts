// The catalog in PostgreSQL as a site's rules may want it: over TLS alone, or behind PgBouncer.
import { chmodSync, chownSync, copyFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { packagePath } from '../../server/common/package.ts';
import { freePorts } from '../../server/demo/system.ts';
import { query, usePostgres } from '../postgres/server.ts';
import { newContainer } from '../support/fedora4.ts';
import { TestProxy } from '../support/proxy.ts';
import { selfSigned } from '../support/tls.ts';
import { newFolder } from './npm.ts';
import { startService } from './service.ts';

const newDatabase = usePostgres();

async function started(root, database) {
  const proxy = new TestProxy(root, { database, databaseTimeout: 30, queryProcesses: 2 });
  onTestFinished(() => proxy.stop());
  return proxy.start();
}

/** Writes, locks, uploads and the query processes each use connections of their own. */
async function expectToWork(writer, reader) {
  await writer.must('POST', '/objects/pooled:1?label=Tides');
  await Promise.all([writer.write('pooled:1', 'A', 'one'), reader.write('pooled:1', 'B', 'two')]);
  expect(await reader.datastreamsOf('pooled:1')).toEqual(['A', 'B', 'DC']);
  expect(await reader.text('/objects?terms=Tides&pid=true&resultFormat=xml')).toContain('pooled:1');
  const sparql = encodeURIComponent('SELECT ?o { ?o <dc:title> ?t FILTER regex(?t, "^Tid") }');
  expect(await reader.text(`/risearch?lang=sparql&format=CSV&query=${sparql}`)).toContain('pooled:1');
}

test('two proxies share it through PgBouncer in session mode', async () => {
  const [url, [port], folder] = [new URL(await newDatabase()), await freePorts(1), newFolder('pgbouncer')];
  const settings = `[databases]\n* = host=127.0.0.1 port=${url.port} user=site\n[pgbouncer]\nlisten_addr = 127.0.0.1
listen_port = ${port}\nunix_socket_dir =\nauth_type = any\npool_mode = session\ndefault_pool_size = 30
${process.getuid() === 0 ? 'user = nobody' : ''}\n`;
  writeFileSync(join(folder, 'pgbouncer.ini'), settings);
  const unpacked = packagePath('.cache/package/pgbouncer/usr');
  const libraries = readdirSync(join(unpacked, 'lib')).map((name) => join(unpacked, 'lib', name));
  const pooler = startService([join(unpacked, 'sbin/pgbouncer'), join(folder, 'pgbouncer.ini')], {
    env: { LD_LIBRARY_PATH: libraries.join(':') },
  });
  await pooler.until(() => pooler.output.includes('process up'));
  url.port = String(port);
  const root = await newContainer();
  await expectToWork(await started(root, url.href), await started(root, url.href));
});

test('with sslmode=verify-full it works where only TLS is let in, and refuses another certificate', async () => {
  const url = await newDatabase();
  const superuser = url.replace('site:hush', 'root');
  const [{ data_directory: data }] = await query(superuser, 'SHOW data_directory');
  const [{ key, cert }, { uid, gid }] = [selfSigned(), statSync(data)];
  for (const [from, name] of [
    [key, 'server.key'],
    [cert, 'server.crt'],
  ]) {
    copyFileSync(from, join(data, name));
    chownSync(join(data, name), uid, gid);
    chmodSync(join(data, name), 0o600);
  }
  await query(superuser, 'ALTER SYSTEM SET ssl = on');
  writeFileSync(
    join(data, 'pg_hba.conf'),
    'host all root 127.0.0.1/32 trust\nhostssl all site 127.0.0.1/32 scram-sha-256\n',
  );
  await query(superuser, 'SELECT pg_reload_conf()');
  await vi.waitFor(() => expect(query(url, 'SELECT 1')).rejects.toThrow('no encryption'), { timeout: 30_000 });

  const [root, trusting] = [await newContainer(), (file) => `${url}?sslmode=verify-full&sslrootcert=${file}`];
  await expect(started(root, trusting(selfSigned().cert))).rejects.toThrow(/certificate/i);
  const proxy = await started(root, trusting(cert));
  await expectToWork(proxy, proxy);
});
