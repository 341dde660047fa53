// Nothing here connects to anything.
import { expect, test } from 'vitest';
import { inRanges, originOf } from '../../../../../server/access/addresses.ts';
import { delayAfter } from '../../../../../server/access/logins/logins.ts';
import { isListed, mayReach, refusal } from '../../../../../server/access/outgoing/guard.ts';

const surroundings = {
  backends: [
    { addresses: ['127.0.0.1'], port: 8080 },
    { addresses: ['192.0.2.9'], port: 61613 },
  ],
  own: ['198.51.100.1'],
};

test.each([
  ['169.254.169.254', 80, /link-local/],
  ['::ffff:a9fe:a9fe', 80, /link-local/],
  ['64:ff9b::169.254.0.1', 80, /link-local/],
  ['fe80::1%eth0', 80, /link-local/],
  ...['127.0.0.1', '127.9.9.9', '0.0.0.0', '::1', '::', '::ffff:127.0.0.1', '198.51.100.1'].map((address) => [
    address,
    8080,
    /The store/,
  ]),
  ['192.0.2.9', 61613, /broker/],
])('%s at port %i is refused, also among other addresses', (address, port, reason) => {
  expect(refusal({ addresses: ['203.0.113.1', address], port }, surroundings)).toMatch(reason);
});

test.each([
  ['127.0.0.1', 80],
  ['192.0.2.9', 8080],
  ['10.0.0.1', 61613],
])('%s at port %i is allowed', (address, port) => {
  expect(refusal({ addresses: [address], port }, surroundings)).toBeUndefined();
});

test('a list of hosts narrows what is allowed', () => {
  const listed = (host, port = 80) => isListed(host, port, ['Files.example.org', '*.example.net', 'drupal:8000']);
  expect([listed('files.example.org'), listed('a.b.example.net'), listed('drupal', 8000)]).toEqual([true, true, true]);
  expect([listed('example.org'), listed('badexample.net'), listed('drupal')]).toEqual([false, false, false]);
});

test.each([
  ['203.0.113.5', { 'x-forwarded-for': '127.0.0.1' }, '203.0.113.5'],
  ['::ffff:10.0.0.2', { 'x-forwarded-for': '127.0.0.1, 203.0.113.5, 10.0.0.3' }, '203.0.113.5'],
  ['10.0.0.2', { 'x-forwarded-for': 'unknown' }, '0.0.0.0'],
  ['::1', {}, '0:0:0:0:0:0:0:1'],
  ['127.0.0.1', { 'fcrepo3-proxy-hops': '1' }, '0.0.0.0'],
  ['203.0.113.5', { 'fcrepo3-proxy-hops': '1' }, '203.0.113.5'],
])('a request from %s with %j counts as from %s', (remoteAddress, headers, address) => {
  expect(originOf({ socket: { remoteAddress }, headers }, inRanges(['10.0.0.0/24'])).address).toBe(address);
});

test('failed logins are slowed after a few, and never stopped', () => {
  expect([0, 4, 5, 7, 10_000].map(delayAfter)).toEqual([0, 0, 250, 1000, 4000]);
});

test.each([
  ['/fedora/get/a:1/OBJ', true],
  ['//fedora;x=1/objects', true],
  ['/%66edora/objects', true],
  ['/saxon/..%2Ffedora%2Fobjects', true],
  ['/saxon/SaxonServlet', false],
  ['/fedora-demo/image.jpg', false],
])('whether %s may lead to Fedora 3: %s', (path, expected) => {
  expect(mayReach(path, '/fedora/')).toBe(expected);
});
