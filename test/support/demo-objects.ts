// Fedora's 41 demo objects. They are not ours to keep, so they are read from the installed Fedora 3.
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { inject } from 'vitest';
import { installedFedora3 } from '../../server/demo/fedora3-install.ts';
import { ADMIN, must } from './http.ts';

/** Each as `{ pid, foxml }`, in order of PID. */
export async function demoObjects() {
  const folder = join(await installedFedora3(), 'client/demo/foxml');
  const names = (await readdir(folder, { recursive: true })).filter((name) => name.endsWith('.xml'));
  const texts = await Promise.all(names.map((name) => readFile(join(folder, name), 'utf8')));
  const objects = texts.map((foxml) => ({ pid: /\bPID="([^"]+)"/.exec(foxml)[1], foxml }));
  return objects.sort((a, b) => (a.pid < b.pid ? -1 : 1));
}

/**
 * Ingests them at a /fedora URL, and gives their PIDs. Their files and services are the other web applications of
 * Fedora 3's Tomcat, which a proxy does not have, so those URLs are made to start with `origin`. By default that is
 * the run's Fedora 3, under a name that it does not take for its own and so leaves alone.
 */
export async function ingestDemoObjects(base, origin = `http://127.0.0.1:${new URL(inject('fedora3')).port}`) {
  const objects = await demoObjects();
  for (const { pid, foxml } of objects) {
    const body = foxml.replace(/http:\/\/local\.fedora\.server(?=\/(fedora-demo|saxon|fop|imagemanip)\/)/g, origin);
    await must('POST', `${base}/objects/${pid}`, { user: ADMIN, type: 'text/xml', body });
  }
  return objects.map(({ pid }) => pid);
}
