// `check --fedora3-storage`, on a storage that has everything wrong with it.
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readFileSync, symlinkSync, truncateSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { auditStorage } from '../../server/cutover/storage-audit/storage-audit.ts';
import { storageLayout } from '../../server/settings/fedora-home/storage.ts';
import { runCli } from '../support/cli.ts';
import {
  akubraFile,
  audit,
  filesIn,
  md5,
  newFolder,
  put,
  shift,
  stateOf,
  store,
  storedFoxml,
  unpack,
} from '../support/storage.ts';

const OBJ = [{ bytes: 'content' }];

test('a sound storage is counted, with no store and no findings', async () => {
  const { code, stdout, findings, counts } = await audit(unpack('mill-akubra'));
  expect([code, findings]).toEqual([0, []]);
  expect(stdout).toContain('The storage is Akubra, with the hash pattern ##. It has 9 objects.');
  expect(stdout).toMatch(/mill\.2 +1 +5 +917 bytes/);
  expect(counts.namespaces.map(({ name, objects }) => [name, objects])).toEqual([
    ['mill', 8],
    ['mill.2', 1],
  ]);
  expect(counts.models[0]).toMatchObject({ name: 'islandora:sp_pdf', objects: 5, versions: 21 });
  expect(counts.room.store).toBe(counts.namespaces[0].bytes + 917);
});

describe('a storage that has aged', () => {
  let folder, before, run;
  const at = (token) => akubraFile(folder, token);
  beforeAll(async () => {
    folder = unpack('mill-akubra');
    const objects = join(folder, 'objectStore');
    truncateSync(store(folder, 'aged:cut', { OBJ }), 400);
    put(at('aged:empty'));
    put(at('aged:ill'), storedFoxml('aged:ill', {}, { label: 'A & B' }));
    put(at('aged:other'), storedFoxml('aged:else'));
    store(folder, 'aged:missing', { OBJ: [{ bytes: 'gone', missing: true }, ...OBJ] });
    store(folder, 'aged:short', { OBJ: [{ bytes: 'cut', size: 100, digest: '' }] });
    store(folder, 'aged:long', { OBJ: [{ bytes: 'longer', size: 2 }] });
    store(folder, 'aged:rotten', { OBJ: [{ bytes: 'rotten', digest: md5('sound!') }] });
    store(folder, 'aged:unsummed', { OBJ: [{ bytes: 'x', digest: 'ExceptionReadingStream' }] });
    store(folder, 'aged:order', {
      OBJ: [
        { bytes: 'late', day: 9 },
        { bytes: 'early', day: 2 },
      ],
    });
    store(folder, 'aged:rels', { 'RELS-EXT': [{ bytes: '<rdf' }] });
    put(at('aged:undated'), storedFoxml('aged:undated', { A: [{ xml: '<a/>' }] }).replace(/CREATED="[^"]*"/, ''));
    const urls = [
      'file:///srv/masters/1.tif',
      'http://local.fedora.server/saxon/x',
      'http://127.0.0.1:9/fedora/get/a:1/OBJ',
      'http://127.0.0.1:9/fine',
    ];
    store(folder, 'aged:external', { LINK: urls.map((url) => ({ url })) });
    put(at('mill:1+OBJ+OBJ.7'), 'orphan');
    put(at('purged:9+OBJ+OBJ.0'), 'orphan');
    put(join(objects, 'zz', basename(at('mill:2'))), readFileSync(at('mill:2')));
    shift(at('mill:3'), join(objects, 'zz', basename(at('mill:3'))));
    shift(
      at('mill:4+OBJ+OBJ.0'),
      join(dirname(at('mill:4+OBJ+OBJ.0')), encodeURIComponent(basename(at('mill:4+OBJ+OBJ.0')))),
    );
    shift(at('mill:5'), join(folder, 'elsewhere'));
    symlinkSync(join(folder, 'elsewhere'), at('mill:5'));
    symlinkSync(join(folder, 'unmounted'), join(objects, 'volume'));
    symlinkSync(objects, join(objects, 'loop'));
    for (const suffix of ['~', '.bak', '%2Fold']) copyFileSync(at('mill:6'), at('mill:6') + suffix);
    put(`${at('purged:8')}~`, storedFoxml('purged:8'));
    for (const name of ['.DS_Store', '=cmd.txt', 'lost+found/#1234']) put(join(objects, name), 'junk');
    put(`${at('mill:6+OBJ+OBJ.0')}.bak`, 'junk');
    execFileSync('mkfifo', [join(objects, 'pipe')]);
    before = stateOf(folder);
    run = await audit(folder);
  });
  const found = (kind) => run.findings.filter(({ finding }) => finding === kind);
  const brief = (kind, column) => Object.fromEntries(found(kind).map((row) => [row.pid, row[column]]));
  const like = (pattern) => expect.stringMatching(pattern);

  test('exits with 1, says what will happen to each finding, and writes nothing there', () => {
    expect([run.code, stateOf(folder)]).toEqual([1, before]);
    expect(run.findings.filter(({ detail, consequence }) => !detail || !consequence)).toEqual([]);
    expect(run.stdout).toMatch(/4 objects whose FOXML is cut/);
  });

  test('cut, empty and ill-formed FOXML, and that of another PID', () => {
    expect(brief('unreadable', 'detail')).toEqual({
      'aged:cut': like(/FOXML is not valid/),
      'aged:empty': like(/empty/),
      'aged:ill': like(/line \d+/),
      'aged:other': like(/that of aged:else/),
    });
  });

  test('a missing file', () => {
    expect(brief('missing', 'consequence')).toEqual({
      'aged:missing': like('--accept aged:missing/OBJ/OBJ.0 moves it without'),
    });
  });

  test('orphaned files, but not those of an object that cannot be read', () => {
    expect(brief('orphan', 'detail')).toEqual({
      'mill:1': like(/names no such version/),
      'purged:9': like(/no object purged:9/),
    });
  });

  test('wrong sizes', () => {
    expect(brief('size', 'consequence')).toEqual({
      'aged:short': like(/--accept/),
      'aged:long': like(/All of its bytes/),
    });
  });

  test('wrong checksums', () => {
    expect(brief('checksum', 'consequence')).toEqual({
      'aged:rotten': like(/--accept/),
      'aged:unsummed': like(/like any other/),
    });
  });

  test('two files for one PID', () => {
    expect(found('duplicate')).toMatchObject([
      { pid: 'mill:2', file: like('/zz/'), consequence: expect.stringContaining(`${at('mill:2')} is served`) },
    ]);
  });

  test('versions out of order, and without a date', () => {
    expect(brief('order', 'consequence')).toEqual({ 'aged:order': like('OBJ.0 is the current one') });
    expect(Object.keys(brief('undated', 'detail'))).toEqual(['aged:undated']);
  });

  test('relationships that cannot be understood', () => {
    expect(found('metadata')).toMatchObject([{ pid: 'aged:rels', datastream: 'RELS-EXT' }]);
  });

  test('external content that will not work', () => {
    expect(found('external').map(({ detail }) => detail)).toEqual([
      like(/--file-folders/),
      like(/--services/),
      like(/API of a Fedora 3/),
    ]);
  });

  test('files that were renamed or misplaced', () => {
    expect(found('renamed')).toMatchObject([{ pid: 'mill:4', version: 'OBJ.0' }]);
    expect(brief('misplaced', 'detail')).toEqual({ 'mill:3': expect.stringContaining(at('mill:3')) });
  });

  test('links', () => {
    const links = Object.fromEntries(found('link').map(({ file, consequence }) => [basename(file), consequence]));
    expect(links).toEqual({ [basename(at('mill:5'))]: like(/followed/), loop: like(/neither served/) });
    expect(found('unseen')).toMatchObject([{ file: like(/volume$/), detail: like(/leads nowhere/) }]);
  });

  test('stray files, among them the last trace of an object', () => {
    const names = found('stray').map(({ file }) => basename(file).replace('info%3Afedora%2F', ''));
    const backups = ['mill%3A6%2FOBJ%2FOBJ.0.bak', 'mill%3A6%2Fold', 'mill%3A6.bak', 'mill%3A6~'];
    expect(names.sort()).toEqual(['.DS_Store', '=cmd.txt', 'lost+found', ...backups, 'pipe', 'purged%3A8~']);
    expect(brief('stray', 'consequence')['purged:8']).toContain('No other file has purged:8');
  });
});

test('of two files in the legacy layout, the one that was changed last counts', async () => {
  const folder = newFolder();
  mkdirSync(join(folder, 'datastreams'));
  const later = put(join(folder, 'objects/2009/0101/10/00/a_1'), storedFoxml('a:1', {}, { day: 9 }));
  put(join(folder, 'objects/2012/0101/10/00/a_1'), storedFoxml('a:1', {}, { day: 2 }));
  expect((await audit(folder)).findings).toMatchObject([
    { finding: 'duplicate', consequence: expect.stringContaining(`${later} is served`) },
  ]);
});

test('an export that is cut short is an object if its name or its start tells which', async () => {
  const folder = join(unpack('mill-legacy'), 'exports/ATOMZip-1.1/archive');
  truncateSync(join(folder, 'mill_1.zip'), 2000);
  put(join(folder, 'first.xml'), storedFoxml('a:1').slice(0, 200));
  put(join(folder, 'second.xml'));
  put(join(folder, 'notes.xml'), '<notes/>');
  const { findings } = await audit(folder);
  expect(findings.map(({ finding, file }) => `${finding} ${basename(file)}`).sort()).toEqual([
    'stray notes.xml',
    'unreadable first.xml',
    'unreadable mill_1.zip',
    'unseen second.xml',
  ]);
});

test('--sample bounds what is read, and calls no content of the rest an orphan', async () => {
  const { code, stdout, counts } = await audit(unpack('mill-akubra'), '--sample', '3');
  expect([code, counts.objects, counts.read.objects]).toEqual([0, 9, 3]);
  expect(stdout).toContain('A sample of 3 was read');
});

test('one that was cut short resumes, and reads again what has changed since', async () => {
  const [folder, name] = [newFolder(), join(newFolder(), 'audit')];
  for (let n = 0; n < 10; n++) store(folder, `a:${n}`, { OBJ });
  const nothing = async () => {};
  const request = {
    layout: storageLayout(folder),
    progressFile: `${name}.progress`,
    sample: 10,
    checkLocation: nothing,
    listed: nothing,
    found: nothing,
  };
  const progress = (done) => {
    if (done === 6) throw new Error('Interrupted');
  };
  await expect(auditStorage({ ...request, progress })).rejects.toThrow('Interrupted');
  put(akubraFile(folder, 'a:0+OBJ+OBJ.0'), 'it has rotted');
  const { stdout, stderr, findings, counts } = await audit(folder, '--report', name);
  expect(stdout).toMatch(/Resuming: [5-8] objects were read by an earlier run/);
  expect(stderr).toContain('100%');
  expect([counts.read.objects, findings]).toMatchObject([10, [{ finding: 'checksum', pid: 'a:0' }]]);
  expect(existsSync(request.progressFile)).toBe(false);
});

test('a report within the storage and a folder without objects are refused', async () => {
  const [folder, out] = [newFolder(), newFolder()];
  put(join(folder, 'notes.txt'));
  const check = (report) => runCli('check', '--fedora3-storage', folder, '--report', join(report, 'audit'));
  expect(await check(folder)).toMatchObject({ code: 1, stderr: expect.stringContaining('never written to') });
  expect(await check(out)).toMatchObject({ code: 1, stderr: expect.stringContaining('No object of Fedora 3') });
  expect([filesIn(folder).length, filesIn(out)]).toEqual([1, []]);
});
