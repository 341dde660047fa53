// One real Fedora 3 serves a whole run. It has no containers, so the files that use it run one at a time.
import { rm } from 'node:fs/promises';
import { startFedora3 } from '../../server/demo/fedora3-server.ts';
import { scratchFolder } from './scratch.ts';

export default async function setup({ provide }) {
  const folder = await scratchFolder();
  // While developing, name one that is already running.
  const { TEST_FEDORA3: url, TEST_FEDORA3_MESSAGES: messages, TEST_FEDORA3_HOME: home } = process.env;
  const server = url ? { url, messages, home, stop() {} } : await startFedora3(folder);
  provide('fedora3', server.url);
  provide('fedora3Messages', server.messages);
  provide('fedora3Home', server.home);
  return async () => {
    await server.stop();
    await rm(folder, { recursive: true, force: true });
  };
}
