// One real Fedora 6 serves a whole run. Each test file works in a container of its own.
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { startFedora6 } from '../../server/demo/fedora6-server.ts';
import { scratchFolder } from './scratch.ts';

export default async function setup({ provide }) {
  const folder = await scratchFolder();
  // While developing, name one that is already running.
  const { TEST_FEDORA6: url, TEST_FEDORA6_EVENTS: events, TEST_OCFL_ROOT: ocflRoot } = process.env;
  const server = url ? { url, events, ocflRoot, stop() {} } : await startFedora6(join(folder, 'fedora6'));
  provide('fedora4', server.url);
  provide('storeName', 'Fedora 6');
  provide('events', server.events);
  provide('ocflRoot', server.ocflRoot);
  provide('scratch', folder);
  return async () => {
    await server.stop();
    await rm(folder, { recursive: true, force: true });
  };
}
