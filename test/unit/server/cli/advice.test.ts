// The mistakes that a newcomer makes before the proxy has started.
import { expect, test } from 'vitest';
import { explainFailure } from '../../../../server/cli/advice.ts';
import { loadSettings } from '../../../../server/settings/settings.ts';

import { StoreError, WrongRepository } from '../../../../server/stores/errors.ts';

const fedora4 = 'http://localhost:8080/rest';
const notPem = import.meta.filename;

test.each([
  [{}, 'as in --store http://localhost:8080/rest'],
  [{ fedora4: 'localhost:8080/rest' }, 'with http:// or https:// in front'],
  [{ fedora4, port: 'eighty' }, 'serve --help'],
  [{ fedora4, readOnly: 'perhaps' }, '--read-only: must be true or false'],
  [{ fedora4, tlsCert: notPem, tlsKey: notPem }, 'a certificate and its unencrypted key, in PEM'],
  [{ fedora4, manageFrom: 'drupal.example.org' }, 'must be IP addresses, or any'],
  [{ fedora4, manageFrom: 'any', policies: import.meta.dirname }, 'changes only the built-in policies'],
])('%j is answered with "%s"', (flags, advice) => {
  expect(() => loadSettings(flags)).toThrow(advice);
});

test('a switch is read from a variable, and a misspelt variable is named', () => {
  const load = (environment) => loadSettings({ fedora4, admin: 'a:b' }, environment);
  expect(['true', '1', 'false', '0', ''].map((value) => load({ FCREPO3_PROXY_READ_ONLY: value }).readOnly)).toEqual([
    true,
    true,
    false,
    false,
    false,
  ]);
  expect(load({ FCREPO3_PROXY_READONLY: 'true' }).warnings).toEqual([
    expect.stringContaining('FCREPO3_PROXY_READONLY'),
  ]);
});

const system = (syscall, code) => Object.assign(new Error(`${syscall} ${code}`), { syscall, code });

test.each([
  [system('listen', 'EACCES'), '--port'],
  [system('listen', 'EADDRNOTAVAIL'), '--host'],
  [system('getaddrinfo', 'ENOTFOUND'), '--host'],
  [system('mkdir', 'EACCES'), '--data'],
  [new WrongRepository('It answered 404'), '/fcrepo/rest'],
  [new StoreError('connect ECONNREFUSED'), 'Check that the store is running'],
  [new StoreError('self-signed certificate'), '--store-ca'],
  [new Error('It was compiled using NODE_MODULE_VERSION 115'), 'npm rebuild better-sqlite3'],
])('%s is answered with "%s"', (error, advice) => {
  expect(explainFailure(error)).toContain(advice);
});
