import { randomBytes } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Command } from 'commander';
import { pino } from 'pino';
import { objectPath } from '../../../translators/ldp/paths.ts';
import { fillFedora3, playCutover, withLogin } from '../../demo/cutover.ts';
import { startFedora3 } from '../../demo/fedora3-server.ts';
import { startFedora4 } from '../../demo/fedora4-server.ts';
import { startFedora6 } from '../../demo/fedora6-server.ts';
import { ingestSample, loadMigratedSample } from '../../demo/sample.ts';
import { startProxy } from '../../proxy.ts';
import { loadSettings } from '../../settings/settings.ts';
import { stopRequested } from '../signals.ts';

const migratedTour = (object: string): string => `
Read an object that migration-utils left in Fedora 4, now and as it once was:
  curl '${object}/sample:logbook?format=xml'
  curl '${object}/sample:logbook/datastreams/TEXT/content'
  curl '${object}/sample:logbook/datastreams/TEXT/content?asOfDateTime=2012-01-01'
`;

function tour(proxy: string, { name, url }: DemoStore, login: string): string {
  const object = `${proxy}/objects`;
  const first =
    name === 'Fedora 4' ? migratedTour(object) : `\nRead an object:\n  curl '${object}/sample:chart?format=xml'\n`;
  return `
Fedora 3 API  ${proxy}/describe
${name}      ${url}
Login         ${login}
${first}
Change an object as a Fedora 3 client would:
  curl -u ${login} -X PUT '${object}/sample:chart?label=Harbour+chart,+corrected'
  curl -u ${login} '${object}/sample:chart/objectXML'

See the change in ${name}:
  curl '${url}${objectPath('', 'sample:chart')}'

Or browse ${object}/sample:chart/datastreams
Ctrl-C stops everything and deletes the sample.`;
}

interface DemoStore {
  readonly name: 'Fedora 4' | 'Fedora 6';
  readonly url: string;
}

interface Stage {
  readonly port: string;
  readonly folder: string;
  readonly signal: AbortSignal;
  /** Run in reverse when the demo ends. */
  readonly cleanUps: (() => Promise<void>)[];
}

/** Gives its `/fedora` URL once it is ready. */
async function serve({ port, folder, signal, cleanUps }: Stage, options: Record<string, string>): Promise<string> {
  const settings = loadSettings({ port, data: join(folder, 'proxy'), pidNamespace: 'sample', ...options });
  const { url, stop } = await startProxy(settings, pino({ level: 'error' }));
  cleanUps.push(stop);
  while (!(await fetch(new URL('/readyz', url), { method: 'HEAD', signal })).ok) await sleep(100);
  return url;
}

async function showSample(stage: Stage, store: DemoStore): Promise<void> {
  if (store.name === 'Fedora 4') await loadMigratedSample(store.url);
  const admin = `fedoraAdmin:${randomBytes(6).toString('hex')}`;
  const proxy = await serve(stage, { store: store.url, admin });
  await ingestSample(proxy, admin);
  console.log(tour(proxy, store, admin));
}

async function showCutover(stage: Stage, store: DemoStore): Promise<void> {
  console.log('Starting Fedora 3.8.1. The first run downloads and installs it.');
  const { url, home, stop } = await startFedora3(join(stage.folder, 'fedora3'), stage.signal);
  stage.cleanUps.push(stop);
  const restore = await fillFedora3(url, home);
  const proxy = await serve(stage, { store: store.url, fedora3: withLogin(url), fedoraHome: home });
  await playCutover({ ...stage, proxy, fedora3: url, restore });
}

async function demo({ port, cutover, fedora6 }: { port: string; cutover?: boolean; fedora6?: boolean }): Promise<void> {
  const stopping = new AbortController();
  const stopped = stopRequested().then(() => stopping.abort());
  const folder = await mkdtemp(join(tmpdir(), 'fcrepo3-proxy-demo-'));
  const cleanUps = [() => rm(folder, { recursive: true, force: true })];
  try {
    console.log(`Starting Fedora ${fedora6 ? '6.5.1' : '4.7.5'}. The first run downloads it.`);
    const { url, stop } = await (fedora6 ? startFedora6 : startFedora4)(join(folder, 'store'), stopping.signal);
    cleanUps.push(stop);
    const store = { name: fedora6 ? 'Fedora 6' : 'Fedora 4', url } as const;
    await (cutover ? showCutover : showSample)({ port, folder, signal: stopping.signal, cleanUps }, store);
    await stopped;
  } catch (error) {
    // Ctrl-C reaches Java and Maven too, and their ending is then no failure.
    if (!stopping.signal.aborted) throw error;
  } finally {
    for (const cleanUp of cleanUps.reverse()) await cleanUp();
  }
}

export const demoCommand: Command = new Command('demo')
  .description('run a real Fedora 4 or 6 with a sample repository, and the proxy in front of it')
  .option('--port <number>', 'the port to listen on', '8080')
  .option('--fedora6', 'run Fedora 6 as the store, in place of Fedora 4')
  .option('--cutover', 'also run a real Fedora 3, and play the move from it and back')
  .action(demo);
