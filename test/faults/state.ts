// What the fault tests compare: all that clients can learn of an object, in a form that is the same for its twin.
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { expect, vi } from 'vitest';
import { objectUrl, valuesAt } from '../support/fedora4.ts';
import { send } from '../support/http.ts';

export const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 50 });

/** The dates that the fixtures bring all lie before 2020. */
const withoutRecentDates = (text) => text.replace(/20[2-9]\d-\d\d-\d\dT[\d:.]+Z/g, 'NOW');

export const anonymous = (state, pid) => withoutRecentDates(state.replaceAll(pid, 'PID'));

/** The searches come first, since reading an object could bring them up to date. */
export async function stateOf(proxy, pid) {
  const spo = encodeURIComponent(`<info:fedora/${pid}> * *`);
  const [triples, fields] = await Promise.all([
    proxy.text(`/risearch?type=triples&lang=spo&format=N-Triples&query=${spo}`),
    proxy.text(`/objects?query=pid%3D${pid}&resultFormat=xml&pid=true&label=true&title=true&mDate=true`),
  ]);
  const { status, text } = await proxy.send('GET', `/objects/${pid}/export?context=archive`);
  return [status, status === 404 ? '' : text, ...triples.split('\n').sort(), fields].join('\n');
}

/** A purge leaves an empty container if Fedora 4 would not say what links to it. */
export async function expectNothingLeft(proxy, pid) {
  const url = objectUrl(proxy.root, pid);
  if ((await send('GET', url)).status === 404) return;
  expect([await valuesAt(url, 'proxy:status'), await valuesAt(url, 'ldp:contains')]).toEqual([['purged'], []]);
}

/** The paths of the writes that the proxy has yet to finish or undo. */
export function openIntents(proxy) {
  const catalog = new Database(join(proxy.data, 'catalog.sqlite'), { readonly: true });
  try {
    return catalog.prepare('SELECT path FROM intents').pluck().all();
  } finally {
    catalog.close();
  }
}
