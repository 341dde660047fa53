// Gets and runs a real Fedora 4.7.5 on loopback, for the demo and the tests.

import { copyFile, mkdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { addLibraries, artifact, cached } from './artifacts.ts';
import type { StoreServer } from './java-server.ts';
import { checkJava, JETTY, opens, startJava } from './java-server.ts';
import { edit, freePorts, run } from './system.ts';

const WEBAPP = 'org.fcrepo:fcrepo-webapp:4.7.5:war';
const STOCK_SETTINGS = 'config/file-simple/repository.json';
// Fedora 4.7 takes these from a JDK that still had them.
const DROPPED_FROM_JAVA = ['javax.xml.bind:jaxb-api:2.3.1:jar', 'javax.activation:javax.activation-api:1.2.0:jar'];
// Each proxy that a test throws away leaves a subscription, for which the broker would keep every later event.
const FORGET_SUBSCRIBERS = 'offlineDurableSubscriberTimeout="180000" offlineDurableSubscriberTaskSchedule="30000"';

async function unpackWebapp(folder: string): Promise<void> {
  await run('jar', ['xf', await artifact(WEBAPP)], folder);
  await addLibraries(folder, DROPPED_FROM_JAVA);
  await edit(join(folder, 'WEB-INF/classes/config/activemq.xml'), (text) =>
    text.replaceAll('0.0.0.0', '127.0.0.1').replace('<broker ', `$&${FORGET_SUBSCRIBERS} `),
  );
  // Searching every jar for annotations finds nothing that Fedora 4 uses.
  await edit(join(folder, 'WEB-INF/web.xml'), (text) =>
    text
      .replace(/ metadata-complete="\w+"/, '')
      .replace(/(<web-app[^>]*)>/, '$1 metadata-complete="true"><absolute-ordering/>'),
  );
}

/** The web application and the server that runs it. */
export async function installedFedora4(): Promise<[webapp: string, jetty: string]> {
  return [await cached('fedora-4.7.5-2', unpackWebapp), await artifact(JETTY)];
}

export interface Fedora4Options {
  /** Objects in `memory` do not outlast a restart. The file store now and then closes itself under rival commits. */
  readonly objects?: 'file' | 'memory';
  /** When unused binaries are first collected, in place of midnight. Only the hour and minute count. */
  readonly collectAt?: Date;
}

async function settingsUrl(webapp: string, folder: string, { objects, collectAt }: Fedora4Options): Promise<string> {
  const file = resolve(folder, 'repository.json');
  await copyFile(join(webapp, 'WEB-INF/classes', STOCK_SETTINGS), file);
  if (objects === 'memory')
    await edit(file, (text) => text.replace(/("persistence"\s*:\s*)\{.*?"\s*\}/s, '$1{ "type": "mem" }'));
  if (collectAt) await edit(file, (text) => text.replace('00:00', collectAt.toISOString().slice(11, 16)));
  return pathToFileURL(file).href;
}

/** `folder` takes its data and its log. */
export async function startFedora4(
  folder: string,
  signal?: AbortSignal,
  options: Fedora4Options = {},
): Promise<StoreServer> {
  await checkJava();
  const [webapp, jetty] = await installedFedora4();
  const [port, openWire, stomp] = await freePorts(3);
  await mkdir(folder, { recursive: true });
  const settings = await settingsUrl(webapp, folder, options);
  const args = [
    ...opens('java.base', ['java.lang', 'java.util']),
    `-Djava.io.tmpdir=${folder}`,
    `-Dfcrepo.home=${join(folder, 'data')}`,
    `-Dfcrepo.modeshape.configuration=${settings}`,
    `-Dfcrepo.dynamic.jms.port=${openWire}`,
    `-Dfcrepo.dynamic.stomp.port=${stomp}`,
    ...['-jar', jetty, '--host', '127.0.0.1', '--port', String(port), '--path', '/fcrepo', webapp],
  ];
  const url = `http://127.0.0.1:${port}/fcrepo/rest`;
  const stop = await startJava({ name: 'Fedora 4', args, log: join(folder, 'fedora4.log'), probe: url }, signal);
  return { url, events: `stomp://127.0.0.1:${stomp}`, stop };
}
