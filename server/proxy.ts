// Joins all the parts into a running proxy.

import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import type { Logger } from 'pino';
import { sha1 } from '../translators/model/content.ts';
import { messageOf } from '../translators/model/errors.ts';
import { openAccessControl } from './access/access-control.ts';
import { inRanges } from './access/addresses.ts';
import { createApp } from './api/app.ts';
import { drain } from './api/graceful-stop.ts';
import { Shadow } from './api/pass-through/shadow.ts';
import { Backend } from './backend.ts';
import { lockFolder } from './catalog/folder-lock.ts';
import { packagePath } from './common/package.ts';
import { ContentCache } from './content/content-cache.ts';
import { DiskCache } from './content/disk-cache.ts';
import { Cutover, endCutover } from './cutover/cutover.ts';
import { RunningJobs } from './cutover/running-jobs.ts';
import type { LocationCheck } from './cutover/turn.ts';
import { Publisher } from './messaging/publisher.ts';
import { healthReporter } from './monitoring/health.ts';
import { Traffic } from './monitoring/traffic.ts';
import type { Objects } from './objects/objects.ts';
import { openCatalog } from './open-catalog.ts';
import { openSource } from './open-source.ts';
import { openStore, refuseWrongRepository } from './open-store.ts';
import { Uploads } from './repository/datastreams/uploads.ts';
import { loadSystemObjects } from './repository/objects/system-objects.ts';
import type { Settings } from './settings/settings.ts';
import { refuseWithin } from './sources/storage/layout.ts';
import { Connection } from './stores/ldp/connection.ts';
import type { RunningProxy } from './supervisor.ts';
import { type Supervised, supervise } from './supervisor.ts';

function listeningOrigin(server: Server, scheme: string): string {
  const { address, port, family } = server.address() as AddressInfo;
  const host = ['0.0.0.0', '::'].includes(address) ? '127.0.0.1' : family === 'IPv6' ? `[${address}]` : address;
  return `${scheme}://${host}:${port}`;
}

/** Comes first, since what a killed proxy left there may have filled the disk. */
async function clearSpool(data: string, folder: string): Promise<void> {
  const lock = lockFolder(data);
  await rm(folder, { recursive: true, force: true }).finally(() => lock.close());
  await mkdir(folder);
}

async function openCache({ data, cacheSize }: Settings, log: Logger): Promise<ContentCache> {
  const disk = new DiskCache(join(data, 'cache'), cacheSize * 1024 * 1024, log);
  // What an earlier start kept would otherwise outlive a purge.
  if (cacheSize === 0) await disk.clear();
  return new ContentCache(cacheSize > 0 ? disk : undefined);
}

/** What a record depends on, besides the store's resources and the layouts. */
function readingOf({ store, ocflRoot }: Settings): string {
  const { version } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
  return sha1(JSON.stringify([version, new URL(store.url).username, ocflRoot]));
}

export async function startProxy(settings: Settings, log: Logger): Promise<RunningProxy> {
  if (settings.fedora3Files) refuseWithin(settings.fedora3Files, settings.data, '--data');
  // Under another URL the catalog starts afresh, which a typing mistake must not cause.
  await refuseWrongRepository(settings);
  return supervise((port = settings.port) => startParts({ ...settings, port }, log), log);
}

async function startParts(settings: Settings, log: Logger): Promise<Supervised> {
  const { data } = settings;
  const [spoolFolder, uploadFolder] = [join(data, 'spool'), join(data, 'uploads')];
  // It holds copies of restricted content.
  await mkdir(uploadFolder, { recursive: true, mode: 0o700 });
  await clearSpool(data, spoolFolder);
  const systemObjects = await loadSystemObjects();
  const { catalog, search, uploadStore, id, damaged, close } = await openCatalog(settings, systemObjects, log);

  let url = '';
  const ownBaseUrl = (): string => url;
  // A catalog that is rebuilt in its old place takes over the old subscription, and leaves none to fill the broker.
  const name = `fcrepo3-proxy-${id}`;
  const connection = new Connection({ ...settings.store, agent: catalog.peers && id, readOnly: settings.readOnly });
  const cache = await openCache(settings, log);
  const storeOptions = {
    ...settings,
    catalog,
    cache,
    snapshotEachWrite: settings.snapshot === 'written',
    log,
  };
  const backend = new Backend({
    openStore: () => openStore(connection, settings, storeOptions),
    catalog,
    cache,
    sweepHours: settings.sweepHours,
    readOnly: settings.readOnly,
    events: settings.events === undefined ? undefined : { url: settings.events, name, reading: readingOf(settings) },
    maxAgeSeconds: settings.maxAge,
    log,
  });
  const uploads = new Uploads(uploadStore, settings.uploadMinutes);
  const accessControl = openAccessControl(settings.access, ownBaseUrl, log);
  const checkLocation: LocationCheck = (...args) => accessControl.fetcher.problemWithoutFedora3(...args);
  const opened = openSource(settings, catalog, log);
  const jobs = new RunningJobs();
  const cutover =
    opened &&
    new Cutover({ ...settings, ...settings.cutover, ...opened, catalog, backend, spoolFolder, checkLocation, log });
  const shadow = settings.cutover.shadow ? new Shadow({ catalog, backend, log }) : undefined;
  const repository = {
    settings: settings.repository,
    readOnly: settings.readOnly,
    get objects(): Objects {
      return cutover?.objects ?? backend.objects;
    },
    crawler: () => backend.crawler,
    search: cutover?.spanning(search) ?? search,
    access: accessControl.access,
    fetcher: accessControl.fetcher,
    uploads,
    outbox: catalog.outbox,
    ownUrl: () => settings.publicUrl ?? url,
    systemObjects,
  };
  let publisher: Publisher | undefined;
  const monitor = {
    traffic: new Traffic(),
    health: healthReporter({
      backend,
      catalog,
      isReady: () => (cutover ?? backend).isReady(),
      publisher: () => publisher,
      storage: opened?.storage,
      readOnly: settings.readOnly,
    }),
    isScraper: inRanges(settings.metricsFrom),
  };
  const server: Server = createApp({
    repository,
    monitor,
    backend,
    cutover,
    catalog,
    jobs,
    shadow,
    isStopping: () => !server.listening,
    logins: accessControl.logins,
    isTrustedProxy: inRanges(settings.trustedProxies),
    tls: settings.tls,
    spoolFolder,
    publicUrl: settings.publicUrl,
    ownBaseUrl,
    log,
  });
  const sweeper = setInterval(() => uploadStore.removeExpired().catch((error) => log.warn(messageOf(error))), 60_000);
  const stop = async (): Promise<void> => {
    clearInterval(sweeper);
    jobs.interrupt();
    await drain(server, monitor.traffic, settings.stopTimeout, log);
    await publisher?.stop();
    await search.close();
    await Promise.all([cutover?.stop(), jobs.ended()]);
    await shadow?.idle();
    await backend.stop();
    await connection.close();
    await accessControl.close();
    await close();
  };

  try {
    await backend.start();
    await (cutover ? cutover.start() : endCutover(catalog, log));
    await once(server.listen(settings.port, settings.host), 'listening');
  } catch (error) {
    await stop();
    if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
    throw new Error(`Port ${settings.port} on ${settings.host} is in use. Choose another with --port.`, {
      cause: error,
    });
  }
  url = listeningOrigin(server, settings.tls ? 'https' : 'http') + settings.repository.contextPath;
  if (settings.messages && catalog.outbox) {
    // A damaged object is still there, and must not hold up the messages behind it.
    const exists = async (pid: string): Promise<boolean> =>
      systemObjects.has(pid) ||
      (await catalog.entryOf(pid))?.status === 'damaged' ||
      (await catalog.originals.get(pid))?.reason !== undefined ||
      (await repository.objects.find(pid)) !== undefined;
    publisher = new Publisher({
      url: settings.messages,
      outbox: catalog.outbox,
      isLeader: () => catalog.isLeader(),
      exists,
      ownUrl: repository.ownUrl,
      log,
    });
  }
  if (settings.whyReadOnly) log.warn(settings.whyReadOnly);
  log.info({ url }, 'Listening');
  return { url, monitor, stop, damaged };
}
