// What one proxy does, the other knows at once.
import { randomBytes } from 'node:crypto';
import { describe, expect, inject, test, vi } from 'vitest';
import { listenForMessages } from '../support/broker.ts';
import { fileWith } from '../support/cache.ts';
import { runCli } from '../support/cli.ts';
import { newContainer, objectUrl, putBinary } from '../support/fedora4.ts';
import { rels } from '../support/foxml.ts';
import { valuesOf } from '../support/http.ts';
import { TestProxy } from '../support/proxy.ts';
import { query, usePair, usePostgres } from './server.ts';

const events = inject('events');
const newDatabase = usePostgres();
const { a, b, balanced } = usePair(newDatabase, {
  events,
  messages: events,
  searchResults: 'viewable',
  maxAge: 0,
  cacheSize: 10,
});
const times = (count, run) => Promise.all(Array.from({ length: count }, (_, n) => run(n)));
const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 100 });

async function pidsFound(proxy, condition, options) {
  const { text } = await proxy.must('GET', `/objects?pid=true&resultFormat=xml&query=${condition}`, options);
  return valuesOf(text, 'pid');
}

test('a write on one is seen by the next read on the other, whatever that has cached', async () => {
  expect(await b.statusOf('seen:1')).toBe(404);
  await a.must('POST', '/objects/seen:1');
  for (const [n, [writer, reader]] of [
    [a, b],
    [b, a],
    [a, b],
  ].entries()) {
    await writer.must('PUT', `/objects/seen:1?label=label${n}`);
    await writer.write('seen:1', 'OBJ', `text ${n}`);
    for (const proxy of [reader, writer]) {
      expect([await proxy.labelOf('seen:1'), await proxy.content('seen:1', 'OBJ')]).toEqual([`label${n}`, `text ${n}`]);
      expect(await pidsFound(proxy, `label=label${n}`)).toEqual(['seen:1']);
    }
  }
  await b.must('DELETE', '/objects/seen:1');
  expect([await a.statusOf('seen:1'), await pidsFound(a, 'pid=seen:1')]).toEqual([404, []]);
});

test('bytes that one purges leave the disk of the other', async () => {
  await a.must('POST', '/objects/cached:1');
  for (const id of ['KEPT', 'PURGED']) {
    await a.write('cached:1', id, `bytes of ${id}`);
    await b.content('cached:1', id);
    await eventually(() => expect(fileWith(b, `bytes of ${id}`)).toBeDefined());
  }
  await a.must('DELETE', '/objects/cached:1/datastreams/PURGED');
  await eventually(() => expect(fileWith(b, 'bytes of PURGED')).toBeUndefined());
  expect(fileWith(b, 'bytes of KEPT')).toBeDefined();
  await a.must('DELETE', '/objects/cached:1');
  await eventually(() => expect(fileWith(b, 'bytes of KEPT')).toBeUndefined());
});

test('an upload to one can be named to the other', async () => {
  const bytes = randomBytes(2_500_000);
  const body = new FormData();
  body.set('file', new Blob([bytes]), 'scan.tif');
  const form = new Response(body);
  const upload = { type: form.headers.get('content-type'), body: Buffer.from(await form.arrayBuffer()) };
  const location = (await a.must('POST', '/upload', upload)).text.trim();
  await b.must('POST', '/objects/sent:1');
  const add = (from) => b.send('POST', `/objects/sent:1/datastreams/OBJ?controlGroup=M&dsLocation=${from}`);
  expect((await add('uploaded://1')).text).toContain('names no upload');
  expect((await add(location)).status).toBe(201);
  expect((await a.must('GET', '/objects/sent:1/datastreams/OBJ/content')).bytes.equals(bytes)).toBe(true);
});

describe('rivals', () => {
  test('of the ingests of one PID, one wins', async () => {
    const answers = await times(6, (n) => balanced.send('POST', `/objects/rival:1?label=${n}`));
    const winners = answers.flatMap(({ status }, n) => (status === 201 ? [String(n)] : []));
    expect([await balanced.labelOf('rival:1')]).toEqual(winners);
  });

  test('each writer gets a version, and readers meanwhile get whole ones', async () => {
    await a.must('POST', '/objects/rival:2');
    const bodies = Array.from({ length: 7 }, (_, n) => String(n).repeat(300_000));
    await a.write('rival:2', 'OBJ', bodies[6]);
    let writing = true;
    const writes = times(6, (n) => [a, b][n % 2].write('rival:2', 'OBJ', bodies[n])).finally(() => {
      writing = false;
    });
    while (writing) expect(bodies.includes(await balanced.content('rival:2', 'OBJ'))).toBe(true);
    await writes;
    const dates = valuesOf(await b.text('/objects/rival:2/datastreams/OBJ/history?format=xml'), 'dsCreateDate');
    const read = (date) => balanced.text(`/objects/rival:2/datastreams/OBJ/content?asOfDateTime=${date}`);
    expect(
      (await Promise.all(dates.map(read)))
        .map((text) => bodies.indexOf(text))
        .sort()
        .join(''),
    ).toBe('0123456');
  });

  test('no relationship is lost', async () => {
    await times(8, (n) => balanced.relate('POST', 'rival:2', 'rel:isMemberOf', `set:${n}`));
    expect(await balanced.related('rival:2', 'rel:isMemberOf')).toEqual(await times(8, (n) => `set:${n}`));
  });

  test('none gets the PID of another', async () => {
    const pids = await times(8, async (n) =>
      n % 4 < 2
        ? (await [a, b][n % 2].must('POST', '/objects/new?namespace=minted')).text
        : valuesOf((await [a, b][n % 2].must('POST', '/objects/nextPID?namespace=minted&format=xml')).text, 'pid')[0],
    );
    expect(new Set(pids).size).toBe(8);
  });

  test('namespaces that Fedora 4 meets at the same moment stay apart', async () => {
    const namespace = (n) => `${a.root.replace(/.*\//, 'urn:test:')}:${n}#`;
    await times(6, (n) => balanced.must('POST', `/objects/spaces:${n}`));
    await times(6, (n) => {
      const body = rels(`spaces:${n}`, `<p xmlns="${namespace(n)}">value</p>`);
      return [a, b][n % 2].must('POST', `/objects/spaces:${n}/datastreams/RELS-EXT`, { type: 'text/xml', body });
    });
    await times(6, async (n) => {
      const response = await fetch(objectUrl(a.root, `spaces:${n}`), { headers: { accept: 'application/n-triples' } });
      expect(await response.text()).toContain(`<${namespace(n)}p> "value"`);
    });
  });
});

test('searches leave out what the caller may not view', async () => {
  for (const [n, state] of ['A', 'I', 'A', 'D'].entries()) {
    await a.must('POST', `/objects/shown:${n}`);
    await a.relate('POST', `shown:${n}`, 'rel:isMemberOf', 'shown:all');
    await a.must('PUT', `/objects/shown:${n}?state=${state}`);
  }
  const reader = { user: 'reader:reader' };
  expect(await pidsFound(b, 'pid~shown:*')).toHaveLength(4);
  expect(await pidsFound(b, 'pid~shown:*', reader)).toEqual(['shown:0', 'shown:2']);
  const members = encodeURIComponent('SELECT ?s { ?s ?p <fedora:shown:all> } ORDER BY ?s');
  const { text } = await b.must('GET', `/risearch?type=tuples&lang=sparql&format=TSV&query=${members}`, reader);
  expect(text).toBe('s\ninfo:fedora/shown:0\ninfo:fedora/shown:2\n');
});

test('each change is told once and in order, whichever proxy or native client made it', async () => {
  const broker = await listenForMessages(events, 'shared');
  await b.must('POST', '/objects/shared:1');
  await a.must('PUT', '/objects/shared:1?label=New');
  await b.write('shared:1', 'OBJ', 'first');
  await putBinary(`${objectUrl(a.root, 'shared:1')}/OBJ`, 'native');
  const told = () => broker.frames.map(({ headers }) => headers.methodName).filter((name) => !name.startsWith('get'));
  await eventually(() => expect(told()).toHaveLength(4));
  await b.must('DELETE', '/objects/shared:1');
  await eventually(() => expect(told()).toContain('purgeObject'));
  await broker.close();
  expect(told()).toEqual(['ingest', 'modifyObject', 'addDatastream', 'modifyObject', 'purgeObject']);
});

test('a proxy that hears no events trusts records for as long as the leader does', async () => {
  await b.must('POST', '/objects/trusted:1');
  const checkedAt = () => query(a.options.database, "SELECT checked_at FROM entries WHERE pid = 'trusted:1'");
  await eventually(async () => {
    const before = await checkedAt();
    expect(await b.statusOf('trusted:1')).toBe(200);
    expect(await checkedAt()).toEqual(before);
  });
  expect(b.logs.filter(({ msg }) => /Following|Crawling|leads/.test(msg))).toEqual([]);
});

test('a reindex can be asked of any proxy, and the leader does it', async () => {
  await query(a.options.database, "DELETE FROM entries WHERE pid = 'rival:1'");
  const { code } = await runCli('reindex', '--proxy', b.url.replace('//', '//fedoraAdmin:fedoraAdmin@'));
  expect(code).toBe(0);
  expect(await query(a.options.database, "SELECT status FROM entries WHERE pid = 'rival:1'")).toEqual([
    { status: 'object' },
  ]);
});

describe('at the start', () => {
  const start = (root, database) => new TestProxy(root, { database }).start();

  test('a proxy for another repository is refused while the catalog is in use', async () => {
    await expect(start(await newContainer(), a.options.database)).rejects.toThrow(
      /another repository.*in use by process/,
    );
    expect(await b.statusOf('rival:1')).toBe(200);
  });

  test('a database that will not do is named, but not its password', async () => {
    const latin = await newDatabase("ENCODING 'LATIN1'");
    for (const [database, reason] of [
      [latin, /LATIN1, and must be UTF8/],
      [`${latin}x`, /does not exist/],
    ]) {
      const { message } = await start(a.root, database).catch((error) => error);
      expect(message).toMatch(reason);
      expect(message).toContain(database.replace('site:hush@', ''));
    }
  });

  test('check tells what it finds in the database', async () => {
    const [root, { database }] = [await newContainer(), a.options];
    const [other, absent] = await Promise.all(
      [database, `${database}x`].map((url) => runCli('check', '--fedora4', root, '--database', url)),
    );
    expect(other).toMatchObject({ code: 0, stdout: expect.stringContaining('its catalog would be rebuilt') });
    expect(absent).toMatchObject({ code: 1, stdout: expect.stringMatching(/The database at .* does not exist/) });
    expect(other.stdout + absent.stdout).not.toContain('hush');
  });

  test('proxies may all come at once, and a catalog of another release is rebuilt around its outbox', async () => {
    const [root, database] = [await newContainer(), await newDatabase()];
    const first = await times(2, () => start(root, database));
    await first[0].must('POST', '/objects/kept:1');
    await Promise.all(first.map((proxy) => proxy.stop()));
    await query(
      database,
      "UPDATE edition SET version = 'old'; INSERT INTO letters (letter) VALUES ('{}'); DROP TABLE words",
    );
    const next = await start(root, database);
    expect(await pidsFound(next, 'pid~kept:*').finally(() => next.stop())).toEqual(['kept:1']);
    expect(await query(database, 'SELECT letter FROM letters')).toEqual([{ letter: '{}' }]);
  });
});
