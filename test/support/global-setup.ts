// One real Fedora 4 serves a whole run. Each test file works in a container of its own.
import { readdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { startFedora4 } from '../../server/demo/fedora4-server.ts';
import { NS } from '../../translators/model/vocabulary.ts';
import { scratchFolder } from './scratch.ts';

/** Fedora 4 confuses namespaces that two clients register at once, and test files run side by side. */
async function registerVocabulary(url) {
  const folder = join(import.meta.dirname, '../contract/layouts');
  const texts = await Promise.all((await readdir(folder)).map((name) => readFile(join(folder, name), 'utf8')));
  const used = texts.join().match(/(?<=<)https?:\/\/[\w./-]+#/g) ?? [];
  const namespaces = new Set([...Object.values(NS), ...used].filter((uri) => /[#/]$/.test(uri) && uri !== NS.fedora));
  const body = [...namespaces].map((namespace) => `<> <${namespace}registered> "yes" .`).join('\n');
  const response = await fetch(url, { method: 'POST', headers: { 'content-type': 'text/turtle' }, body });
  if (!response.ok) throw new Error(await response.text());
}

export default async function setup({ provide }) {
  const folder = await scratchFolder();
  // While developing, name one that is already running.
  const { TEST_FEDORA4: url, TEST_EVENTS: events } = process.env;
  const server = url
    ? { url, events, stop() {} }
    : await startFedora4(join(folder, 'fedora4'), undefined, { objects: 'memory' });
  await registerVocabulary(server.url);
  provide('fedora4', server.url);
  provide('storeName', 'Fedora 4');
  provide('events', server.events);
  provide('scratch', folder);
  return async () => {
    await server.stop();
    await rm(folder, { recursive: true, force: true });
  };
}
