// Gets and runs a real Fedora 6.5.1 on loopback, for the demo and the tests. Maven Central has Fedora 6's libraries
// but not its web application, so resources/fedora6 supplies one, without access control.

import { copyFile, mkdir, readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { packagePath } from '../common/package.ts';
import { artifact, cached } from './artifacts.ts';
import type { StoreServer } from './java-server.ts';
import { checkJava, JETTY, startJava } from './java-server.ts';
import { freePorts, run } from './system.ts';

export interface Fedora6Server extends StoreServer {
  readonly ocflRoot: string;
}

const SOURCE = packagePath('resources/fedora6');
const COPY_LIBRARIES = 'org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies';

async function buildWebapp(folder: string): Promise<void> {
  const [app, classes] = [join(folder, 'WEB-INF'), join(folder, 'WEB-INF/classes')];
  await mkdir(classes, { recursive: true });
  const places = { 'pom.xml': folder, 'web.xml': app, 'logback.xml': classes, 'namespaces.yml': classes };
  for (const [name, place] of Object.entries(places)) await copyFile(join(SOURCE, name), join(place, name));
  await run(
    'mvn',
    ['-q', '-B', COPY_LIBRARIES, '-DincludeScope=runtime', '-DincludeTypes=jar', '-DoutputDirectory=WEB-INF/lib'],
    folder,
  );
  const sources = (await readdir(SOURCE)).filter((name) => name.endsWith('.java')).map((name) => join(SOURCE, name));
  await run('javac', ['-proc:none', '-cp', `${app}/lib/*:${await artifact(JETTY)}`, '-d', classes, ...sources], folder);
}

/** The web application and the server that runs it. */
export async function installedFedora6(): Promise<[webapp: string, jetty: string]> {
  return [await cached('fedora-6.5.1-1', buildWebapp), await artifact(JETTY)];
}

export interface Fedora6Options {
  readonly autoVersioning?: boolean;
  /** Its broker takes the next two. By default, any that are free. */
  readonly port?: number;
}

/** `folder` takes its data and its log. An OCFL root that lies in `data/ocfl-root` there is indexed and served. */
export async function startFedora6(
  folder: string,
  signal?: AbortSignal,
  { autoVersioning = true, port: first }: Fedora6Options = {},
): Promise<Fedora6Server> {
  await checkJava();
  const [webapp, jetty] = await installedFedora6();
  const [port, openWire, stomp] = first ? [first, first + 1, first + 2] : await freePorts(3);
  await mkdir(folder, { recursive: true });
  // No external content is allowed, but Fedora 6 wants a list.
  await writeFile(join(folder, 'allowed.txt'), '');
  const args = [
    '-Dfile.encoding=UTF-8',
    '-Dh2.bindAddress=127.0.0.1',
    `-Djava.io.tmpdir=${folder}`,
    `-Dfcrepo.home=${folder}`,
    `-Dfcrepo.external.content.allowed=${join(folder, 'allowed.txt')}`,
    `-Dfcrepo.autoversioning.enabled=${autoVersioning}`,
    `-Dfcrepo.dynamic.jms.port=${openWire}`,
    `-Dfcrepo.dynamic.stomp.port=${stomp}`,
    ...['-jar', jetty, '--host', '127.0.0.1', '--port', String(port), '--path', '/fcrepo', webapp],
  ];
  const url = `http://127.0.0.1:${port}/fcrepo/rest`;
  const stop = await startJava({ name: 'Fedora 6', args, log: join(folder, 'fedora6.log'), probe: url }, signal);
  return { url, events: `stomp://127.0.0.1:${stomp}`, ocflRoot: join(folder, 'data/ocfl-root'), stop };
}
