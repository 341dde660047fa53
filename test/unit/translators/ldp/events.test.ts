import { expect, test } from 'vitest';
import { readEvent } from '../../../../translators/ldp/events.ts';

const BASE = 'http://localhost:8080/rest';

test.each([
  ['/a b/100%', '/a b/100%'],
  ['/a#node', '/a'],
  ['/a/OBJ/fcr:metadata', '/a/OBJ'],
  ['', ''],
])('the header %j names the resource %j', (identifier, path) => {
  const headers = { 'org.fcrepo.jms.identifier': identifier, 'org.fcrepo.jms.userAgent': 'curl' };
  expect(readEvent(headers, '', BASE)).toEqual({ path, userAgent: 'curl' });
});

test('without headers the body names it, also under another address', () => {
  const agents = [
    { type: 'prov:Person', name: 'ada' },
    { type: ['prov:SoftwareAgent'], name: 'curl' },
  ];
  const body = { id: 'https://front/rest/a%20b', isPartOf: 'https://front/rest/', wasAttributedTo: agents };
  expect(readEvent({}, JSON.stringify(body), BASE)).toEqual({ path: '/a b', userAgent: 'curl' });
  expect(readEvent({}, JSON.stringify({ '@id': `${BASE}/c` }), BASE)).toEqual({ path: '/c' });
});

test.each(['', 'not JSON', '{}', '{"id": "http://elsewhere/a"}'])('the body %j names none', (body) => {
  expect(readEvent({}, body, BASE)).toBeUndefined();
});
