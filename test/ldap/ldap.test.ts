// Logins through jaas.conf's LDAP module, against OpenLDAP.
import { hash } from 'node:crypto';
import net from 'node:net';
import { afterAll, beforeAll, describe, expect, inject, test } from 'vitest';
import { ADMIN, listen, valuesOf } from '../support/http.ts';
import { JAAS, MODULES, oldHome, SECURITY, securityXml } from '../support/old-home.ts';
import { useProxy } from '../support/proxy.ts';
import { SEARCHER, SUFFIX, startSlapd } from './slapd.ts';

const ODD_NAME = 'o,b+r (*) $& é';
const SHA = `{SHA}${hash('sha1', 'sha-secret', 'base64')}`;
const salted = Buffer.concat([hash('sha1', 'salted-secretsalt', 'buffer'), Buffer.from('salt')]);

let slapd: Awaited<ReturnType<typeof startSlapd>>;
beforeAll(async () => {
  slapd = await startSlapd([
    { uid: 'ada', userPassword: 'plain-secret', employeeType: ['administrator', 'curator'], mail: 'ada@example.org' },
    { uid: 'zoë', userPassword: SHA },
    { uid: 'salted', userPassword: `{SSHA}${salted.toString('base64')}` },
    { uid: ODD_NAME, userPassword: 'odd-sécret' },
  ]);
});
afterAll(() => slapd.stop());

const proxy = useProxy();
const USERS = `${MODULES}.XmlUsersFileModule required;`;

function ldapModule(mode, { url = slapd.url, password = SEARCHER.password } = {}) {
  return `${MODULES}.LdapModule required host.url="${url}" auth.type="simple" bind.mode="${mode}" allow.anonymous=true
    bind.filter="uid={0},${SUFFIX}" bind.user="${SEARCHER.dn}" bind.pass="${password}"
    search.base="${SUFFIX}" search.filter="(&(objectClass=person)(uid={0}))" attrs.fetch="mail, employeeType";`;
}

function restartWith(...modules) {
  const security = securityXml({ jaas: { roleAttributeNames: 'employeeType' } });
  const files = { [JAAS]: `fedora-auth { ${modules.join('\n')} };`, [SECURITY]: security };
  return proxy.restart({ fedoraHome: oldHome(inject('scratch'), files) });
}

const ask = (login, method = 'GET', path = '/user') =>
  proxy.send(method, path, {
    user: null,
    headers: { authorization: `Basic ${Buffer.from(login).toString('base64')}` },
  });
const statuses = (...logins) => Promise.all(logins.map(async (login) => (await ask(login)).status));

describe.each(['bind', 'bind-search-bind', 'bind-search-compare'])('%s', (mode) => {
  beforeAll(() => restartWith(ldapModule(mode)));

  test('a user gets the fetched attributes, and the roles among them', async () => {
    const values = new Set(valuesOf((await ask('ada:plain-secret')).text, 'value'));
    expect([...values].sort()).toEqual(['ada@example.org', 'administrator', 'curator']);
    const writes = [
      await ask('ada:plain-secret', 'POST', '/objects/new'),
      await ask('zoë:sha-secret', 'POST', '/objects/new'),
    ];
    expect(writes.map(({ status }) => status)).toEqual([201, 401]);
  });

  test('a name is only text, and a stored password may be hashed', async () => {
    const ofSalted = mode === 'bind-search-compare' ? 401 : 200;
    expect(await statuses(`${ODD_NAME}:odd-sécret`, 'zoë:sha-secret', 'salted:salted-secret')).toEqual([
      200,
      200,
      ofSalted,
    ]);
  });

  test.each([
    'ada:wrong',
    'ada:',
    'ada: ',
    ':',
    'nobody:x',
    'a*:plain-secret',
    'ada)(uid=*:plain-secret',
    'ada\0:plain-secret',
    'ad\\61:plain-secret',
    `zoë:${SHA}`,
    ADMIN,
  ])('D40: %j is kept out', async (login) => {
    expect(await statuses(login)).toEqual([401]);
  });
});

test('two required modules each let their own users in, and a second server stands in for the first', async () => {
  const { port, close } = await listen(net.createServer());
  await close();
  await restartWith(USERS, ldapModule('bind', { url: `ldap://127.0.0.1:${port} ${slapd.url}` }));
  expect(await statuses(ADMIN, 'ada:plain-secret', 'ada:wrong')).toEqual([200, 200, 401]);
});

test('D41: while the directory cannot be asked, its users get 503 and the others still get in', async () => {
  await restartWith(ldapModule('bind-search-bind', { password: 'stale-secret' }), USERS);
  expect(await statuses(ADMIN, 'ada:plain-secret')).toEqual([200, 503]);
  await restartWith(ldapModule('bind'), USERS);
  await slapd.stop();
  expect(await statuses(ADMIN, 'ada:plain-secret')).toEqual([200, 503]);
  expect(JSON.stringify(proxy.logs)).toMatch(/InvalidCredentials.*ECONNREFUSED/);
  expect(JSON.stringify(proxy.logs)).not.toContain('secret');
});
