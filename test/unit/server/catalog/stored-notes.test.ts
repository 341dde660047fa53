// What the proxy notes in the catalog's settings, as it was first released. Later releases must still read it.
import { pino } from 'pino';
import { expect, test, vi } from 'vitest';
import { lastFullPass, openPass } from '../../../../server/cutover/fixity-pass.ts';
import { Continuity } from '../../../../server/indexing/continuity.ts';

const NOTES = {
  'fixity pass': '{"startedAt":1798100000000,"after":"thesis:17","sound":16,"faulty":["thesis:3"]}',
  'fixity last pass': '{"startedAt":1798000000000,"completedAt":1798003600000,"objects":40,"faults":1}',
  informed: '{"scope":"a broker","since":1700000000000,"until":1700000060000,"bookmark":"ID:7"}',
};
const catalog = { settings: { get: async (name) => NOTES[name], save: async () => {} } };

test('a fixity audit resumes where it was, and knows its last full pass', async () => {
  expect(await openPass(catalog)).toMatchObject({ after: 'thesis:17', sound: 16, faulty: ['thesis:3'] });
  expect(await lastFullPass(catalog)).toMatchObject({ completedAt: 1798003600000, objects: 40, faults: 1 });
});

test('the catalog is trusted once the noted event and the end of the backlog have come', async () => {
  const [causeMark, onGap] = [vi.fn(async () => {}), vi.fn(async () => {})];
  const log = pino({ level: 'silent' });
  const continuity = await Continuity.open({ catalog, scope: 'a broker', intervalMs: 1000, causeMark, onGap, log });
  const deliver = (id, path, heardSince) =>
    continuity.take({ id, event: { path }, heardSince, followed: Promise.resolve(), acknowledge: () => {} });
  continuity.connected();
  continuity.subscribed();
  await deliver('ID:7', '/fedora3/scratch/heartbeat');
  await deliver('ID:8', `/fedora3/scratch/${causeMark.mock.calls[0][0]}`, Date.now());
  expect(onGap).not.toHaveBeenCalled();
  expect(continuity.since).toBe(1700000000000);
});
