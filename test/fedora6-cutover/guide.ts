// Reads a guide's commands, and runs them on a site that lies in a folder, at ports of its own.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { packagePath } from '../../server/common/package.ts';
import { must } from '../support/http.ts';

/** Each `sh` block, with the heading above it and the lines of a `text` block that follows it. */
export function stepsOf(page) {
  const steps = [];
  let heading;
  for (const [, title, kind, body] of readFileSync(packagePath(page), 'utf8').matchAll(
    /^## (.*?)$|^ *```(\w*)\n(.*?)\n *```$/gms,
  )) {
    const lines = body
      ?.replace(/\\\n/g, '')
      .split('\n')
      .map((line) => line.trim());
    if (title) heading = title;
    else if (kind === 'sh') steps.push({ heading, commands: lines, shown: [] });
    else if (kind === 'text') steps.at(-1).shown.push(...lines);
    else throw new Error(`${page} has a block that is neither sh nor text, and would not be tested`);
  }
  return steps;
}

const literally = (text) => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');

export class Shell {
  #service;

  /** `values` gives what stands here for each of the guide's paths, ports and passwords. */
  constructor(folder, values) {
    const own = ['/etc/fcrepo3-proxy', '/etc/systemd/system', '/var/lib/fcrepo3-proxy'];
    this.values = { ...values, ...Object.fromEntries(own.map((path) => [path, join(folder, path)])) };
    for (const path of ['bin', 'work', 'etc/systemd/system']) mkdirSync(join(folder, path), { recursive: true });
    symlinkSync(packagePath('dist/server/cli/main.js'), join(folder, 'bin/fcrepo3-proxy'));
    this.options = { cwd: join(folder, 'work'), env: { PATH: `${join(folder, 'bin')}:${process.env.PATH}` } };
    onTestFinished(() => this.#stop());
  }

  here(text) {
    return text.replace(new RegExp(Object.keys(this.values).map(literally).join('|'), 'g'), (key) => this.values[key]);
  }

  async follow({ commands, shown }) {
    let output = '';
    for (const command of commands) output += await this.#run(this.here(command));
    for (const line of shown) expect(output).toMatch(new RegExp(this.here(line).split('…').map(literally).join('.*')));
  }

  async #run(command) {
    // Its default is the machine's own /etc.
    if (command.includes(' init ')) expect(command).toContain(`--out ${this.here('/etc/fcrepo3-proxy')}`);
    const [, name, value] = /^export (\w+)=(\S+)$/.exec(command) ?? [];
    if (name) this.options.env[name] = value;
    else if (command.startsWith('systemctl')) await this.#systemctl(command);
    else
      return new Promise((resolve, reject) => {
        execFile('sh', ['-c', command], { ...this.options, timeout: 80_000 }, (error, stdout) =>
          error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout),
        );
      });
    return '';
  }

  /** Stands in for systemd. It also waits until the proxy is ready, which spares curl its pauses. */
  async #systemctl(command) {
    expect(command).toMatch(/^systemctl (enable --now|disable --now|restart|stop) fcrepo3-proxy$/);
    await this.#stop();
    if (/disable|stop/.test(command)) return;
    const unit = readFileSync(this.here('/etc/systemd/system/fcrepo3-proxy.service'), 'utf8');
    const start = /^ExecStart=(.*)/m.exec(unit)[1].replace(/\S+$/, (data) => this.here(data));
    const child = spawn('sh', ['-c', `exec ${start}`], { cwd: '/', env: {} });
    this.#service = { child, exited: once(child, 'exit') };
    let log = '';
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (chunk) => {
        log += chunk;
      });
    const isReady = async () => {
      this.url = /"url":"([^"]+)","msg":"Listening"/.exec(log)?.[1];
      return child.exitCode !== null || (this.url && must('GET', new URL('/readyz', this.url)).catch(() => false));
    };
    await vi.waitUntil(isReady, { timeout: 80_000, interval: 50 });
    expect(child.exitCode, log).toBeNull();
  }

  async #stop() {
    this.#service?.child.kill();
    await this.#service?.exited;
  }
}
