// However the files lie and whatever a copy has done to their names, the same objects are read from them.
import { cpSync, mkdirSync, readFileSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { storageLayout } from '../../server/settings/fedora-home/storage.ts';
import { loadSettings } from '../../server/settings/settings.ts';
import { StorageFiles } from '../../server/sources/storage/files.ts';
import { StorageReader } from '../../server/sources/storage/reader.ts';
import { compareObjects, describeFinding } from '../../translators/cutover/compare.ts';
import { judgeOriginal } from '../../translators/cutover/fixity.ts';
import { readFileName } from '../../translators/fedora3/storage/names.ts';
import { FCFG, moduleOf, placeholder } from '../support/old-home.ts';
import { SAVED_XML } from '../support/saved.ts';
import { akubraFile, filesIn, newFolder, put, shift, store, unpack } from '../support/storage.ts';

/** Each object read whole, with what a move would find in it. */
async function readAll(folder) {
  const files = new StorageFiles(storageLayout(folder), ':memory:');
  await files.scan(new AbortController().signal);
  const [reader, objects] = [new StorageReader(files), {}];
  for (const { pid } of files.inventory.objects('', 100)) {
    const stored = await reader.stored(pid);
    const whole = await reader.whole(stored, { pace: async () => {} });
    objects[pid] = { whole, findings: judgeOriginal(stored, whole) };
  }
  files.inventory.close();
  return objects;
}

async function differences(expected, folder) {
  const found = await readAll(folder);
  expect(Object.keys(found)).toEqual(Object.keys(expected));
  return Object.entries(found).flatMap(([pid, { whole, findings }]) =>
    [...findings, ...compareObjects(expected[pid].whole, whole)].map((finding) => `${pid} ${describeFinding(finding)}`),
  );
}

const read = {};
let legacy;
beforeAll(async () => {
  legacy = unpack('mill-legacy');
  read.akubra = await readAll(unpack('mill-akubra'));
  read.legacy = await readAll(legacy);
  expect([read.akubra, read.legacy].map((objects) => Object.keys(objects).length)).toEqual([9, 9]);
});

const renaming = (rename) => (folder) => {
  for (const file of filesIn(folder)) shift(file, join(dirname(file), rename(basename(file))));
};

describe('Akubra', () => {
  test.each(['', '#', '##/##', '#/##/###'])('with the hash pattern "%s"', async (pattern) => {
    const folder = unpack('mill-akubra');
    for (const file of filesIn(folder)) {
      const { pid, token = pid } = readFileName([basename(file)]);
      shift(file, akubraFile(folder, token, pattern));
    }
    expect(await differences(read.akubra, folder)).toEqual([]);
  });

  test.each([
    ['encoded once more', renaming(encodeURIComponent)],
    ['decoded, and so made folders', renaming(decodeURIComponent)],
    ['decoded but for their slashes', renaming((name) => name.replaceAll('%3A', ':'))],
    ['given escapes in lower case', renaming((name) => name.replace(/%(3A|2F)/g, (code) => code.toLowerCase()))],
    [
      'stripped of their percent signs',
      renaming((name) => (name.includes('mill.2') ? name : name.replace(/%3A|%2F/g, '_'))),
    ],
  ])('with names that a copy has %s', async (_, spoil) => {
    const folder = unpack('mill-akubra');
    spoil(folder);
    expect(await differences(read.akubra, folder)).toEqual([]);
  });

  test('inline XML is read as it lies, although an ingest would move its line breaks', async () => {
    const [folder, xml] = [newFolder(), `<a>${'<b></b>\n    '.repeat(2000)}</a>`];
    store(folder, 'a:1', { LONG: [{ xml }] });
    expect((await readAll(folder))['a:1'].whole.datastreams[0].versions[0].content.text).toBe(`\n${xml}\n`);
  });

  test('in stores with other names, one of whose folders is a link to another volume', async () => {
    const [folder, volume] = [unpack('mill-akubra'), newFolder()];
    shift(join(folder, 'datastreamStore/c0'), join(volume, 'c0'));
    symlinkSync(join(volume, 'c0'), join(folder, 'datastreamStore/c0'));
    symlinkSync(folder, join(folder, 'objectStore/loop'));
    renameSync(join(folder, 'objectStore'), join(folder, 'foxml'));
    renameSync(join(folder, 'datastreamStore'), join(folder, 'files'));
    expect(await differences(read.akubra, folder)).toEqual([]);
  });
});

describe('the legacy layout', () => {
  test.each([
    ['decomposed, as on a Mac', (name) => name.normalize('NFD')],
    ['taken for Latin-1', (name) => Buffer.from(name).toString('latin1')],
    ['written without a locale', (name) => name.replace(/[öß]/g, '?')],
    ['given spaces for plus signs', (name) => name.replaceAll('+', ' ')],
    ['encoded for a URL', (name) => (name.startsWith('mill_') ? encodeURIComponent(name) : name)],
  ])('with names that were %s', async (_, rename) => {
    const folder = unpack('mill-legacy');
    renaming(rename)(join(folder, 'data'));
    expect(await differences(read.legacy, folder)).toEqual([]);
  });

  test('with a name in Latin-1', async () => {
    const folder = unpack('mill-legacy');
    const file = filesIn(folder).find((path) => path.includes('Größe'));
    renameSync(file, Buffer.from(file, 'latin1'));
    expect(await differences(read.legacy, folder)).toEqual([]);
  });
});

describe('exports', () => {
  const exported = (format, context) => join(legacy, 'exports', format, context);
  /** What Fedora 3 itself leaves out of a format, or adds to it. */
  const FORMATS = Object.entries({
    'FOXML-1.1': [],
    'ATOMZip-1.1': [],
    'FOXML-1.0': [/extended properties/],
    'METSFedoraExt-1.1': [/The label is ""/],
    'METSFedoraExt-1.0': [/The label is ""/, /extended properties/],
    'ATOM-1.1': [/ (DC|RELS-EXT|RELS-INT|MODS|POLICY), version [\w.-]+: The content is/],
  });

  describe.each(FORMATS)('in %s', (format, losses) => {
    const unexplained = async (folder) =>
      (await differences(read.legacy, folder)).filter((text) => !losses.some((loss) => loss.test(text)));

    test('of the context archive hold everything', async () => {
      expect(await unexplained(exported(format, 'archive'))).toEqual([]);
    });

    test.each(['migrate', 'public'])(
      'of the context %s take their content from a datastream store beside them',
      async (context) => {
        const folder = newFolder();
        cpSync(exported(format, context), join(folder, 'exported'), { recursive: true });
        cpSync(join(legacy, 'data/datastreams'), join(folder, 'datastreams'), { recursive: true });
        expect(await unexplained(folder)).toEqual([]);
      },
    );
  });

  test('without their content say where it was', async () => {
    expect((await readAll(exported('FOXML-1.1', 'migrate')))['mill:4'].findings).toEqual([
      expect.objectContaining({
        isMissing: true,
        text: expect.stringMatching(/not in the export.* http:.*\/get\/mill:4\/OBJ\//),
      }),
    ]);
  });

  test.each(SAVED_XML)('are read when saved %s, under any name', async (_, save) => {
    const folder = newFolder();
    put(
      join(folder, 'Export (2).XML'),
      save(readFileSync(join(exported('FOXML-1.1', 'archive'), 'mill_7.xml'), 'utf8')),
    );
    expect(await differences({ 'mill:7': read.legacy['mill:7'] }, folder)).toEqual([]);
  });
});

describe('a FEDORA_HOME', () => {
  const fileStore = (name, path) => `<bean name="${name}" class="org.akubraproject.map.IdMappingBlobStore">
      <constructor-arg value="urn:x"/><constructor-arg><ref bean="fs${name}"/></constructor-arg></bean>
    <bean name="fs${name}" class="org.akubraproject.fs.FSBlobStore"><constructor-arg value="urn:y"/><constructor-arg value="${path}"/></bean>`;

  function akubraHome(base) {
    const home = newFolder();
    put(join(home, FCFG), '<server/>');
    put(
      join(home, 'server/config/spring/akubra-llstore.xml'),
      `<beans><bean name="impl" class="org.fcrepo.server.storage.lowlevel.akubra.AkubraLowlevelStorage">
        <constructor-arg><ref bean="one"/></constructor-arg><constructor-arg ref="two"/></bean>
      ${fileStore('one', `${base(home)}/objectStore`)}${fileStore('two', `${base(home)}/datastreamStore`)}</beans>`,
    );
    unpack('mill-akubra', join(home, 'data'));
    return home;
  }
  const storesOf = (home) => storageLayout(home).stores.map(({ path }) => dirname(path));

  test.each([
    ['in place', (home) => `${home}/data`],
    ['by a placeholder', () => `${placeholder('fedora.home')}/data`],
    ['as they lay on another machine', () => '/usr/local/fedora-3.8/data'],
    ['as they lay on Windows', () => 'C:\\fedora\\data'],
    ['in the home that it is a copy of', () => `${akubraHome((home) => `${home}/data`)}/data`],
  ])('reads its own stores if it names them %s', (_, base) => {
    const home = akubraHome(base);
    expect(storesOf(home)).toEqual([join(home, 'data'), join(home, 'data')]);
  });

  test('reads stores on another volume, and not the old ones within it', () => {
    const volume = unpack('mill-akubra', join(newFolder(), 'data'));
    expect(storesOf(akubraHome(() => volume))).toEqual([volume, volume]);
  });

  test('is refused if its stores are not there', () => {
    expect(() => storesOf(akubraHome(() => '/mnt/not-mounted'))).toThrow(
      /names the store \/mnt\/not-mounted\/objectStore, which is not there/,
    );
  });

  test('has legacy stores where fedora.fcfg says', async () => {
    const home = unpack('mill-legacy');
    renameSync(join(home, 'data'), join(home, 'kept'));
    const bases = { object_store_base: 'kept/objects', datastream_store_base: 'kept/datastreams' };
    put(join(home, FCFG), `<server>${moduleOf('storage.lowlevel.ILowlevelStorage', bases)}</server>`);
    expect(await differences(read.legacy, home)).toEqual([]);
  });

  test('brings its policies along, even if only its data folder is named or kept', () => {
    const home = akubraHome((own) => `${own}/data`);
    const policies = join(home, 'data/fedora-xacml-policies/repository-policies');
    mkdirSync(policies, { recursive: true });
    const settingsFor = (fedora3Storage) => loadSettings({ store: 'http://127.0.0.1:9/rest', fedora3Storage });
    for (const named of [home, join(home, 'data')]) expect(settingsFor(named).fedoraHome).toBe(home);
    rmSync(join(home, 'server'), { recursive: true });
    expect(settingsFor(join(home, 'data')).access.policies.folder).toBe(policies);
  });
});

test('a folder that is not a whole storage is refused, with what to name', () => {
  const folder = unpack('mill-akubra');
  expect(() => storageLayout(join(folder, 'objectStore'))).toThrow(`Name the folder that holds both, ${folder}`);
  expect(() => storageLayout(join(folder, 'absent'))).toThrow('is not there');
  expect(() => storageLayout(filesIn(folder)[0])).toThrow('is a file');
  cpSync(join(legacy, 'data'), folder, { recursive: true });
  expect(() => storageLayout(folder)).toThrow('it is not known which Fedora 3 used last');
});
