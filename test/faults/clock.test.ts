// A version's date is its address, whatever the clock does and wherever the proxy stands.
import { afterEach, expect, test, vi } from 'vitest';
import { valuesOf } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';

const proxy = useProxy({ sweepHours: 0 });
/** The hour that Newfoundland has twice begins here. */
const START = Date.parse('2030-11-03T03:30:00Z');
const HOUR = 3_600_000;

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

test.each([
  ['stalls', 'Pacific/Chatham', [0, 0, 0]],
  ['steps back', 'Asia/Kathmandu', [-1, -HOUR, -9000 * HOUR]],
  ['repeats an hour', 'America/St_Johns', [HOUR / 2, HOUR, 1.5 * HOUR]],
])('versions keep distinct dates, in order, when the clock %s in %s', async (_, zone, steps) => {
  const pid = `clock:${zone.split('/')[1]}`;
  vi.stubEnv('TZ', zone);
  expect(new Date(START).getTimezoneOffset() % 60).not.toBe(0);
  const clock = vi.spyOn(Date, 'now').mockReturnValue(START);
  await proxy.must('POST', `/objects/${pid}`);
  for (const [index, step] of steps.entries()) {
    clock.mockReturnValue(START + step);
    await proxy.write(pid, 'OBJ', `text ${index}`);
    await proxy.relate('POST', pid, 'rel:isMemberOf', `set:${index}`);
  }
  const dates = valuesOf(await proxy.text(`/objects/${pid}/versions?format=xml`), 'objectChangeDate');
  // DC, each text, and a RELS-EXT that keeps no versions.
  expect(new Set(dates).size).toBe(steps.length + 2);
  expect(Date.parse(dates[0])).toBe(START);
  const history = valuesOf(await proxy.text(`/objects/${pid}/datastreams/OBJ/history?format=xml`), 'dsCreateDate');
  const read = (date) => proxy.text(`/objects/${pid}/datastreams/OBJ/content?asOfDateTime=${date}`);
  expect(await Promise.all(history.map(read))).toEqual(['text 2', 'text 1', 'text 0']);

  const before = await proxy.everythingOf(pid);
  clock.mockRestore();
  vi.stubEnv('TZ', 'Pacific/Kiritimati');
  await proxy.rebuild();
  expect(await proxy.everythingOf(pid)).toEqual(before);
});
