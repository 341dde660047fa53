// Other applications write to Fedora 6, and Fedora 3's clients must see it.
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, inject, test } from 'vitest';
import { eventually } from '../faults/state.ts';
import { objectUrl, patch, putBinary, putMigrated, replaceValue } from '../support/fedora4.ts';
import { must, valuesOf } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';

const proxy = useProxy({ events: inject('events'), maxAge: 3600, sweepHours: 0 });

/** Each makes a change at `url`, and gives the check that it shows. */
const CHANGES = {
  async label(pid, url) {
    await replaceValue(url, url.endsWith(pid) ? 'model:label' : 'dcterms:title', '"After"');
    return async () => expect(await proxy.labelOf(pid)).toBe('After');
  },
  async triples(pid, url) {
    await patch(url, 'INSERT DATA { <> dc:subject "Tides" . <> rel:isPartOf <info:fedora/whole:1> }');
    return async () => {
      expect(await proxy.content(pid, 'DC')).toContain('<dc:subject>Tides');
      expect(await proxy.content(pid, 'RELS-EXT')).toContain('info:fedora/whole:1');
    };
  },
  async bytes(pid, url) {
    await putBinary(`${url}/OBJ`, 'after');
    return async () => expect(await proxy.content(pid, 'OBJ')).toBe('after');
  },
  async 'new binary'(pid, url) {
    await putBinary(`${url}/TN`, 'small');
    return async () => expect(await proxy.content(pid, 'TN')).toBe('small');
  },
  async 'deleted binary'(pid, url) {
    await must('DELETE', `${url}/OBJ`);
    return async () => expect(await proxy.datastreamsOf(pid)).not.toContain('OBJ');
  },
  async delete(pid, url) {
    await must('DELETE', url);
    return async () => expect(await proxy.statusOf(pid)).toBe(404);
  },
};

let serial = 0;

/** One object of each kind, already in the catalog. */
async function makeObjects() {
  const [migrated, own] = [`native:${++serial}`, `native:${++serial}`];
  const url = await putMigrated(proxy.root, migrated);
  await proxy.must('POST', `/objects/${own}?label=Before`);
  await proxy.write(own, 'OBJ', 'before');
  await eventually(async () => expect(await proxy.content(migrated, 'OBJ')).toBe('migrated'));
  return [
    [migrated, url],
    [own, objectUrl(proxy.root, own)],
  ];
}

test.each(Object.keys(CHANGES))('%s shows while the proxy runs', async (name) => {
  for (const [pid, url] of await makeObjects()) await eventually(await CHANGES[name](pid, url));
});

test('every kind of change made while it was stopped shows once it is back', async () => {
  const targets = [];
  for (const change of Object.values(CHANGES))
    for (const object of await makeObjects()) targets.push([change, ...object]);
  await proxy.stop();
  const checks = [];
  for (const [change, pid, url] of targets) checks.push(await change(pid, url));
  await proxy.start();
  for (const check of checks) await eventually(check);
});

test('bytes that are overwritten stay as a version, from their memento, and the audit trail says what happened', async () => {
  const [, [pid, url]] = await makeObjects();
  const [date] = valuesOf(await proxy.text(`/objects/${pid}/datastreams/OBJ?format=xml`), 'dsCreateDate');
  // A memento hides those of the same second.
  await sleep(1100);
  await eventually(await CHANGES.bytes(pid, url));
  await proxy.write(pid, 'OBJ', 'ours again');
  await proxy.rebuild();
  const dates = valuesOf(await proxy.text(`/objects/${pid}/datastreams/OBJ/history?format=xml`), 'dsCreateDate');
  const texts = await Promise.all(
    dates.map((each) => proxy.text(`/objects/${pid}/datastreams/OBJ/content?asOfDateTime=${each}`)),
  );
  expect([dates.at(-1), texts]).toEqual([date, ['ours again', 'after', 'before']]);
  expect((await proxy.auditOf(pid)).map(([process]) => process)).toEqual(['Fedora API-M', 'Fedora 6', 'Fedora API-M']);
});
