// Two Drupal 7 sites, one on MariaDB and one on PostgreSQL, behind one filter-drupal.xml.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, inject, test } from 'vitest';
import { valuesOf } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';
import { startMariaDb, startPostgres } from './databases.ts';

const tables = (first, second) => `
  CREATE TABLE users (uid INT, name VARCHAR(60), pass VARCHAR(128));
  CREATE TABLE role (rid INT, name VARCHAR(64));
  CREATE TABLE users_roles (uid INT, rid INT);
  INSERT INTO users VALUES (0, '', ''), (1, '${first}', '$S$Done'), (2, '${second}', '$S$Dtwo');
  INSERT INTO role VALUES (3, 'curator'), (4, 'cataloguer');
  INSERT INTO users_roles VALUES (2, 3), (2, 4);`;

const SQL = `SELECT u.uid AS userid, u.name AS Name, u.pass AS Pass, r.name AS Role FROM users u
  LEFT JOIN users_roles ur ON ur.uid = u.uid LEFT JOIN role r ON r.rid = ur.rid WHERE u.name = ? AND u.pass = ? AND '?' &lt;> '';`;

let servers = [];
const proxy = useProxy({}, async () => {
  servers = await Promise.all([startMariaDb(tables('maria', 'zoë')), startPostgres(tables('post', 'chloé'))]);
  const drupalFilter = join(inject('scratch'), 'filter-drupal.xml');
  const connection = (attributes) =>
    `<connection server="127.0.0.1" user="root" password="" ${attributes}><sql>${SQL}</sql></connection>`;
  const sites = [
    `dbname="drupal" port="${servers[0].port}"`,
    `dbname="postgres" port="${servers[1].port}" jdbcURLProtocol="jdbc:postgresql"`,
  ];
  writeFileSync(drupalFilter, `<FilterDrupal_Connection>${sites.map(connection).join('')}</FilterDrupal_Connection>`);
  return { drupalFilter };
});
afterAll(() => Promise.all(servers.map(({ stop }) => stop())));

const ask = (login) =>
  proxy.send('GET', '/user', {
    user: null,
    headers: { authorization: `Basic ${Buffer.from(login).toString('base64')}` },
  });

test.each([
  ['maria:$S$Done', ['administrator', 'authenticated user']],
  ['post:$S$Done', ['administrator', 'authenticated user']],
  ['zoë:$S$Dtwo', ['authenticated user', 'cataloguer', 'curator']],
  ['chloé:$S$Dtwo', ['authenticated user', 'cataloguer', 'curator']],
  ['anonymous:anonymous', ['anonymous', 'anonymous user']],
])('%s gets in with the roles %j', async (login, roles) => {
  expect([...new Set(valuesOf((await ask(login)).text, 'value'))].sort()).toEqual(roles);
});

test.each([
  'maria:$S$Dtwo',
  'maria:$s$done',
  'maria:$S$Done ',
  ':',
  "maria' -- :x",
  "x' OR '1'='1:x' OR '1'='1",
  'post\0:$S$Done',
])('%j is kept out', async (login) => {
  expect((await ask(login)).status).toBe(401);
});

test('a name in another case counts as the stored one', async () => {
  expect((await ask('MARIA:$S$Done')).text).toContain('"maria"');
});

test('a site that is added to the file counts at once, and one that is taken out no longer does', async () => {
  const { drupalFilter } = proxy.options;
  const both = readFileSync(drupalFilter, 'utf8');
  const statuses = async () => [(await ask('maria:$S$Done')).status, (await ask('post:$S$Done')).status];
  writeFileSync(drupalFilter, both.replace(/<connection.*?<\/connection>/s, ''));
  await expect.poll(statuses, { timeout: 10_000 }).toEqual([401, 200]);
  writeFileSync(drupalFilter, both);
  expect(await statuses()).toEqual([200, 200]);
  writeFileSync(drupalFilter, both.slice(0, 100));
  expect((await ask('chloé:$S$Dwrong')).status).toBe(401);
  expect(await statuses()).toEqual([200, 200]);
  expect(JSON.stringify(proxy.logs)).toContain('The Drupal sites stay as they were');
  writeFileSync(drupalFilter, both);
});

test('with a database down, its users get 503 and the others still get in', async () => {
  await servers[0].stop();
  const statuses = await Promise.all(
    ['Zoë:$S$Dtwo', 'fedoraAdmin:fedoraAdmin', 'post:$S$Done'].map(async (login) => (await ask(login)).status),
  );
  expect(statuses).toEqual([503, 200, 200]);
  expect(JSON.stringify(proxy.logs)).not.toContain('$S$');
});
