// Starts a real MariaDB or PostgreSQL on loopback, in a folder of its own.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import net from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import mysql from 'mysql2/promise';
import pg from 'pg';
import { vi } from 'vitest';
import { listen } from '../support/http.ts';

// PostgreSQL will not run as root.
const NOBODY = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : {};

async function start(prepare, command, fill) {
  const folder = mkdtempSync(join(tmpdir(), 'drupal-'));
  if (NOBODY.uid) chownSync(folder, NOBODY.uid, NOBODY.gid);
  const { port, close } = await listen(net.createServer());
  await close();
  const options = { ...NOBODY, cwd: folder, env: { ...process.env, LC_ALL: 'C' } };
  const [program, ...args] = prepare(folder);
  execFileSync(program, args, { ...options, stdio: 'pipe' });
  const [server, ...flags] = command(folder, port);
  const child = spawn(server, flags, { ...options, stdio: 'ignore' });
  const ended = once(child, 'exit');
  const stop = async () => {
    child.kill('SIGQUIT');
    await ended;
    rmSync(folder, { recursive: true, force: true });
  };
  await vi
    .waitFor(() => fill(port), { timeout: 60_000, interval: 500 })
    .catch(async (error) => {
      await stop();
      throw error;
    });
  return { port, stop };
}

export const startMariaDb = (sql) =>
  start(
    (folder) => [
      'mariadb-install-db',
      '--no-defaults',
      `--datadir=${folder}/data`,
      '--auth-root-authentication-method=normal',
    ],
    (folder, port) => [
      '/usr/sbin/mariadbd',
      '--no-defaults',
      `--datadir=${folder}/data`,
      `--socket=${folder}/socket`,
      '--bind-address=127.0.0.1',
      `--port=${port}`,
    ],
    async (port) => {
      const connection = await mysql.createConnection({
        host: '127.0.0.1',
        port,
        user: 'root',
        multipleStatements: true,
      });
      await connection
        .query(`CREATE DATABASE drupal CHARACTER SET utf8mb4; USE drupal; ${sql}`)
        .finally(() => connection.end());
    },
  );

export function startPostgres(sql) {
  const bin = join('/usr/lib/postgresql', readdirSync('/usr/lib/postgresql').at(-1), 'bin');
  return start(
    (folder) => [`${bin}/initdb`, '--auth=trust', '--username=root', '--encoding=UTF8', '--no-sync', `${folder}/data`],
    (folder, port) => [`${bin}/postgres`, '-D', `${folder}/data`, '-k', folder, '-h', '127.0.0.1', '-p', String(port)],
    async (port) => {
      const client = new pg.Client({ host: '127.0.0.1', port, user: 'root', database: 'postgres' });
      await client.connect();
      await client.query(sql).finally(() => client.end());
    },
  );
}
