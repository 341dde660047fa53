// Runs a Java web server as a child process.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { open, readFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { run } from './system.ts';

interface JavaServer {
  readonly name: string;
  readonly args: readonly string[];
  readonly env?: Record<string, string>;
  /** The server runs in the folder of this file. */
  readonly log: string;
  /** A URL that answers once the server is ready. */
  readonly probe: string;
}

export interface StoreServer {
  /** The REST root. */
  readonly url: string;
  /** Its broker. */
  readonly events: string;
  stop(): Promise<void>;
}

export const JETTY = 'org.eclipse.jetty:jetty-runner:9.4.57.v20241219:jar';

const START_TIMEOUT_MS = 240_000;
// A server that lives for minutes never earns back what the optimising compiler and a concurrent collector cost.
const SHORT_LIVED = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-Xms512m', '-Xmx2g', '-XX:-UsePerfData'];

export const opens = (module: string, packages: readonly string[]): string[] =>
  packages.map((name) => `--add-opens=${module}/${name}=ALL-UNNAMED`);

export async function checkJava(): Promise<void> {
  const version = /version "(?:1\.)?(\d+)/.exec(await run('java', ['-version'], tmpdir()))?.[1];
  if (!(Number(version) >= 11)) throw new Error(`Running Fedora here takes JDK 17, and java is version ${version}.`);
}

/** Gives the function that stops it. JAVA_OPTS comes after the default options, and so overrides them. */
export async function startJava(server: JavaServer, signal?: AbortSignal): Promise<() => Promise<void>> {
  const log = await open(server.log, 'w');
  const java = spawn('java', [...SHORT_LIVED, ...(process.env.JAVA_OPTS?.match(/\S+/g) ?? []), ...server.args], {
    cwd: dirname(server.log),
    env: { ...process.env, ...server.env },
    stdio: ['ignore', log.fd, log.fd],
  });
  const exited = once(java, 'exit');
  await log.close();
  const stop = async (): Promise<void> => {
    java.kill();
    await exited;
  };
  const deadline = Date.now() + START_TIMEOUT_MS;
  while (java.exitCode === null && java.signalCode === null && !signal?.aborted && Date.now() < deadline) {
    const response = await fetch(server.probe, { signal: AbortSignal.timeout(10_000) }).catch(() => undefined);
    await response?.body?.cancel();
    if (response?.ok) return stop;
    await sleep(250);
  }
  await stop();
  const said = (await readFile(server.log, 'utf8')).split('\n').slice(-20).join('\n');
  throw new Error(`${server.name} did not start. Its log ends:\n${said}`);
}
