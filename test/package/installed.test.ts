// The package, installed as the manual says. npm.ts tells how better-sqlite3 is spared its compiler.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { packagePath } from '../../server/common/package.ts';
import { newContainer } from '../support/fedora4.ts';
import { copyOfSource, newFolder, npmEnvironment, run } from './npm.ts';
import { expectToServe, expectToStop, readyUrl, startService } from './service.ts';

const SLOW = { timeout: 600_000 };
const ADMIN = 'keeper:secret';
let env;
beforeAll(async () => {
  env = await npmEnvironment();
});

const serving = async () => ['serve', '--fedora4', await newContainer(), '--port', '0', '--admin', ADMIN];

async function expectToWork(command) {
  const service = startService([command, ...(await serving())], { cwd: newFolder('work'), env });
  await expectToServe(await readyUrl(service), ADMIN);
  await expectToStop(service);
}

test('from npm pack it installs globally, and if scripts were skipped its advice mends that', SLOW, async () => {
  const [source, prefix] = [await copyOfSource(), newFolder('global')];
  // npm bundles nothing from behind a link.
  await run('cp', ['-a', `${packagePath('node_modules')}/.`, join(source, 'node_modules')]);
  await run('npm', ['pack', '--pack-destination', prefix], { cwd: source, env });
  const [tarball] = readdirSync(prefix);
  await run('npm', ['install', '--global', '--prefix', prefix, '--ignore-scripts', `./${tarball}`], {
    cwd: prefix,
    env,
  });
  expect(readdirSync(join(prefix, 'lib/node_modules/fcrepo3-proxy'))).toEqual(
    expect.arrayContaining(['LICENSE', 'docs']),
  );

  const command = join(prefix, 'bin/fcrepo3-proxy');
  const { code, stderr } = await run(command, await serving(), { cwd: prefix, env, timeout: 100_000 }).catch(
    (error) => error,
  );
  expect([code, stderr]).toEqual([1, expect.stringContaining('better-sqlite3, is not built')]);
  await run('sh', ['-c', /^ +(cd .*)$/m.exec(stderr)[1]], { cwd: prefix, env });
  await expectToWork(command);
});

async function newGitUrl() {
  const source = await copyOfSource();
  const git = (...args) =>
    run('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.org', ...args], { cwd: source });
  await git('init');
  await git('add', '.');
  await git('commit', '--no-gpg-sign', '--message', 'The working tree');
  return `git+file://${source}`;
}

test('from a git URL it builds itself and installs into a folder', SLOW, async () => {
  const site = newFolder('site');
  await run('npm', ['install', '--prefix', site, await newGitUrl()], { cwd: site, env });
  await expectToWork(join(site, 'node_modules/.bin/fcrepo3-proxy'));
});

test('from a git URL it installs globally, without its development packages', SLOW, async () => {
  const prefix = newFolder('global');
  const flags = ['--global', '--prefix', prefix, '--allow-scripts=better-sqlite3'];
  await run('npm', ['install', ...flags, await newGitUrl()], { cwd: prefix, env });
  expect(readdirSync(join(prefix, 'lib/node_modules/fcrepo3-proxy/node_modules'))).not.toContain('vitest');
  await expectToWork(join(prefix, 'bin/fcrepo3-proxy'));
});
