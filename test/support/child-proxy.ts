// The built command as a process of its own, which can be killed, measured and limited.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { afterAll, beforeAll } from 'vitest';
import { flagOf } from '../../server/settings/options.ts';
import { newContainer } from './fedora4.ts';
import { DEFAULTS, TestProxy } from './proxy.ts';

const MAIN = join(import.meta.dirname, '../../dist/server/cli/main.js');
const LISTENING = '0A';

/** Each start has the port and the data folder of the one before. */
export class ChildProxy extends TestProxy {
  /** Added to its environment. */
  env = {};
  /** A command that ends by executing its arguments, such as `prlimit`. */
  launcher = [];

  async start({ wait = true } = {}) {
    const options = { fedora4: this.root, port: this.port ?? 0, data: this.data, ...DEFAULTS };
    const flags = Object.entries({ ...options, ...this.options }).flatMap(([name, value]) =>
      value === undefined || value === false ? [] : value === true ? [flagOf(name)] : [flagOf(name), String(value)],
    );
    const [command, ...args] = [...this.launcher, process.execPath, MAIN, 'serve', ...flags];
    const child = spawn(command, args, { env: { ...process.env, ...this.env }, stdio: ['ignore', 'pipe', 'pipe'] });
    this.running = child;
    this.exited = once(child, 'exit');
    this.stderr = '';
    child.stderr.on('data', (chunk) => {
      this.stderr += chunk;
    });
    this.url = await new Promise((resolve, reject) => {
      createInterface({ input: child.stdout }).on('line', (line) => {
        const entry = JSON.parse(line);
        this.logs.push(entry);
        if (entry.msg === 'Listening') resolve(entry.url);
      });
      once(child, 'close').then(() => reject(new Error(`The proxy did not start: ${this.stderr}`)), reject);
    });
    this.port = Number(new URL(this.url).port);
    if (wait) await this.ready();
    return this;
  }

  /** Gives the exit code, or null if the signal ended it. */
  async kill(signal = 'SIGKILL') {
    this.running?.kill(signal);
    this.running = undefined;
    return (await this.exited)?.[0];
  }

  stop() {
    return this.kill('SIGTERM');
  }

  /** The most memory that it has had resident, in bytes. */
  peakMemory() {
    return 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${this.running.pid}/status`, 'utf8'))[1]);
  }

  /** Paths, and `socket:[INODE]` for a socket. */
  openFiles() {
    const folder = `/proc/${this.running.pid}/fd`;
    return readdirSync(folder).flatMap((name) => {
      try {
        return readlinkSync(join(folder, name));
      } catch {
        return [];
      }
    });
  }

  /** The number of connections from clients that it holds open. */
  clients() {
    const files = this.openFiles();
    const rows = readFileSync('/proc/net/tcp', 'utf8').trim().split('\n').slice(1);
    return rows
      .map((row) => row.trim().split(/\s+/))
      .filter(([, local, , state]) => Number.parseInt(local.split(':')[1], 16) === this.port && state !== LISTENING)
      .filter((columns) => files.includes(`socket:[${columns[9]}]`)).length;
  }
}

/** Like `useProxy`. */
export function useChildProxy(options = {}, prepare = undefined) {
  const proxy = new ChildProxy(undefined, options);
  beforeAll(async () => {
    proxy.root = await newContainer();
    proxy.options = { ...options, ...(await prepare?.(proxy.root)) };
    await proxy.start();
  });
  afterAll(() => proxy.kill());
  return proxy;
}
