// The status page, in a real browser.
import { execFileSync } from 'node:child_process';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, inject, test } from 'vitest';
import { fedora3, migrate, useFedora3 } from '../support/cutover.ts';
import { foxml, history } from '../support/foxml.ts';
import { useProxy } from '../support/proxy.ts';

const MARKUP = '<img src=x onerror=alert(1)>';
const PIDS = ['letters:1', 'letters:2', 'letters:3', 'letters:4'];

const old = useFedora3('letters');
const proxy = useProxy({ shadow: true, events: inject('events'), messages: inject('events') }, async () => {
  for (const pid of PIDS) await fedora3.ingest(pid, foxml(pid, history('TEXT', 'draft', 'fair copy')));
  await fedora3.must('PUT', `/objects/letters:1?label=${encodeURIComponent(MARKUP)}`);
  return old.options;
});
let browser, page;
const complaints = [];

beforeAll(async () => {
  old.relay.fault = ({ url }) => (/letters%3A4.*content/.test(url) ? 500 : undefined);
  await migrate(proxy, ['letters:1', 'letters:2', 'letters:4']);
  const executablePath = execFileSync('which', ['chromium']).toString().trim();
  browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  page = await browser.newPage({ httpCredentials: { username: 'fedoraAdmin', password: 'fedoraAdmin' } });
  page.on('console', (message) => /favicon/.test(message.location().url) || complaints.push(message.text()));
});
afterAll(() => browser?.close());

const region = (name) => page.getByRole('region', { name }).innerText();

test('it shows health, progress, failures, differences and clients', async () => {
  await proxy.send('GET', '/objects/letters:1/datastreams/TEXT/content', {
    user: 'reader:reader',
    headers: { 'user-agent': MARKUP },
  });
  await page.goto(`${proxy.url}/admin/status`);
  expect(await region('Health')).toMatch(
    /Fedora 3\s+Up.*Fedora 4\s+Up.*Events from Fedora 4\s+Up.*broker\s+Up.*Catalog of Fedora 3\s+Up/s,
  );
  expect(await region('The move')).toMatch(/\d+ of \d+ objects moved.*1 failed/);
  expect(await page.getByRole('img').getAttribute('aria-label')).toMatch(/left Fedora 3 .* now \d+ of \d+/);
  expect(await region('Failures')).toMatch(
    /letters:4\s+Fedora 3 cannot read one of its datastreams\.\s+Fedora 3 answered 500.*Restore the file from a backup/s,
  );
  expect(await region('Shadow differences')).toMatch(/\d+ answers were the same, \d+ differed/);
  expect(await region('Clients')).toMatch(
    /reader\s+127.0.0.1\s+<img src=x onerror=alert\(1\)>\s+getDatastreamDissemination \(1\)/,
  );
});

test('a running move shows the time left', async () => {
  let release;
  const held = new Promise((resolve) => {
    release = resolve;
  });
  old.relay.fault = ({ url }) => (/letters%3A4.*content/.test(url) ? held : undefined);
  const moving = migrate(proxy, ['letters:2', 'letters:4']);
  const shown = () => page.reload().then(() => region('The move'));
  try {
    await expect.poll(shown, { timeout: 60_000 }).toMatch(/has done 1 of 2\. (Less than a|About \d+) minutes? left/);
  } finally {
    release(500);
    await moving;
  }
  expect(await shown()).toContain('not moving objects now');
});

test('a PID can be looked up by keyboard, and what users wrote stays text', async () => {
  await page.keyboard.press('Tab');
  await page.keyboard.type('letters:1\n');
  expect(await region('letters:1')).toMatch(
    /Fedora 3 view.*Label\s+<img src.*TEXT\s+M.*Fedora 4 resource.*letters_1.*dcterms:title\s+<img src/s,
  );
  await page.getByRole('link', { name: 'letters:4' }).click();
  expect(await region('letters:4')).toMatch(/Answered from Fedora 3.*Fedora 4 has nothing/s);
  await page.getByLabel('Look up a PID').fill(`">${MARKUP}`);
  await page.getByRole('button').click();
  await page.getByText('That is not a PID').waitFor();
  expect([await page.locator('img').count(), complaints]).toEqual([0, []]);
});

test('it fits a telephone, and still shows when Fedora 3 is down', async () => {
  old.relay.fault = () => 'reset';
  await page.setViewportSize({ width: 375, height: 700 });
  await page.goto(`${proxy.url}/admin/status?pid=letters:2`);
  expect(await region('Health')).toMatch(/Fedora 3\s+Down\s+Fedora 3 did not answer/);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(375);
});
