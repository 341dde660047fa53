// Gets and runs a real Fedora 4.7.5 on loopback, for the demo and the tests.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { copyFile, mkdir, mkdtemp, open, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { type AddressInfo, createServer } from 'node:net';
import { homedir, tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';

export interface Fedora4Server {
  /** The REST root. */
  readonly url: string;
  /** Its broker. */
  readonly events: string;
  stop(): Promise<void>;
}

const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'fcrepo3-proxy');
const WEBAPP = 'org.fcrepo:fcrepo-webapp:4.7.5:war';
const JETTY = 'org.eclipse.jetty:jetty-runner:9.4.57.v20241219:jar';
// Fedora 4.7 takes these from a JDK that still had them.
const DROPPED_FROM_JAVA = ['javax.xml.bind:jaxb-api:2.3.1:jar', 'javax.activation:javax.activation-api:1.2.0:jar'];
const START_TIMEOUT_MS = 240_000;

async function run(command: string, args: string[], cwd: string): Promise<string> {
  try {
    const { stdout, stderr } = await promisify(execFile)(command, args, { cwd });
    return stdout + stderr;
  } catch (error) {
    const { code, stdout = '', stderr = '' } = error as { code?: string; stdout?: string; stderr?: string };
    if (code === 'ENOENT') throw new Error(`${command} was not found. Running Fedora 4 takes JDK 17 and Maven.`);
    throw new Error(`${command} ${args.join(' ')} failed:\n${stdout}${stderr}`);
  }
}

/** Makes a folder in the cache once. It appears whole or not at all, even if two runs race. */
async function cached(name: string, fill: (folder: string) => Promise<unknown>): Promise<string> {
  const folder = join(CACHE, name);
  if (existsSync(folder)) return folder;
  await mkdir(CACHE, { recursive: true });
  const partial = await mkdtemp(`${folder}.`);
  try {
    await fill(partial);
    await rename(partial, folder).catch((error) => (existsSync(folder) ? undefined : Promise.reject(error)));
  } finally {
    await rm(partial, { recursive: true, force: true });
  }
  return folder;
}

async function artifact(coordinates: string): Promise<string> {
  const [, name, version, type] = coordinates.split(':');
  const file = `${name}-${version}.${type}`;
  const copy = (to: string) =>
    run('mvn', ['-q', '-B', 'dependency:copy', `-Dartifact=${coordinates}`, `-DoutputDirectory=${to}`], tmpdir());
  return join(await cached(file, copy), file);
}

async function unpackWebapp(folder: string): Promise<void> {
  await run('jar', ['xf', await artifact(WEBAPP)], folder);
  for (const coordinates of DROPPED_FROM_JAVA) {
    const jar = await artifact(coordinates);
    await copyFile(jar, join(folder, 'WEB-INF/lib', basename(jar)));
  }
  const broker = join(folder, 'WEB-INF/classes/config/activemq.xml');
  await writeFile(broker, (await readFile(broker, 'utf8')).replaceAll('0.0.0.0', '127.0.0.1'));
}

/** Ports that were free a moment ago. */
export async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

async function checkJava(): Promise<void> {
  const version = /version "(?:1\.)?(\d+)/.exec(await run('java', ['-version'], tmpdir()))?.[1];
  if (!(Number(version) >= 11)) throw new Error(`Running Fedora 4 here takes JDK 17, and java is version ${version}.`);
}

/** `folder` takes its data and its log. */
export async function startFedora4(folder: string, signal?: AbortSignal): Promise<Fedora4Server> {
  await checkJava();
  const [webapp, jetty] = [await cached('fedora-4.7.5', unpackWebapp), await artifact(JETTY)];
  const [port, openWire, stomp] = await freePorts(3);
  await mkdir(folder, { recursive: true });
  const log = await open(join(folder, 'fedora4.log'), 'w');
  const args = [
    '-Xmx2g',
    ...['java.lang', 'java.util'].map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`),
    `-Djava.io.tmpdir=${folder}`,
    `-Dfcrepo.home=${join(folder, 'data')}`,
    '-Dfcrepo.modeshape.configuration=classpath:/config/file-simple/repository.json',
    `-Dfcrepo.dynamic.jms.port=${openWire}`,
    `-Dfcrepo.dynamic.stomp.port=${stomp}`,
    ...['-jar', jetty, '--host', '127.0.0.1', '--port', String(port), '--path', '/fcrepo', webapp],
  ];
  const java = spawn('java', args, { cwd: folder, stdio: ['ignore', log.fd, log.fd] });
  const exited = once(java, 'exit');
  await log.close();
  const stop = async (): Promise<void> => {
    java.kill();
    await exited;
  };
  const url = `http://127.0.0.1:${port}/fcrepo/rest`;
  const deadline = Date.now() + START_TIMEOUT_MS;
  while (java.exitCode === null && java.signalCode === null && !signal?.aborted && Date.now() < deadline) {
    const response = await fetch(url, { method: 'HEAD', signal: AbortSignal.timeout(10_000) }).catch(() => undefined);
    if (response?.ok) return { url, events: `stomp://127.0.0.1:${stomp}`, stop };
    await sleep(250);
  }
  await stop();
  const said = (await readFile(join(folder, 'fedora4.log'), 'utf8')).split('\n').slice(-20).join('\n');
  throw new Error(`Fedora 4 did not start. Its log ends:\n${said}`);
}
