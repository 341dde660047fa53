// Runs the real npm, with its install scripts, outside the checkout.
//
// One thing is not as it is for a user. better-sqlite3's install script downloads a binary, or else compiles one for
// minutes. Here it is offered the checkout's binary as a local prebuild, which its installer looks for first. The
// script still has to run, and package.json pins the version, so the binary is the one that it would have made.
import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { inject } from 'vitest';
import { packagePath } from '../../server/common/package.ts';

export const newFolder = (name) => mkdtempSync(join(inject('scratch'), `${name}-`));

/** Fails with all that the command said. */
export const run = (command, args, options) =>
  promisify(execFile)(command, args, options).catch((error) => {
    throw Object.assign(error, { message: `${error.message}\n${error.stdout}` });
  });

/** The environment for npm, without what an outer `npm run` says of the checkout. */
export async function npmEnvironment() {
  const [prebuilds, sqlite] = [newFolder('prebuilds'), packagePath('node_modules/better-sqlite3')];
  const { version } = JSON.parse(readFileSync(join(sqlite, 'package.json'), 'utf8'));
  const name = `better-sqlite3-v${version}-node-v${process.versions.modules}-${process.platform}-${process.arch}.tar.gz`;
  await run('tar', ['-czf', join(prebuilds, name), '-C', sqlite, 'build/Release/better_sqlite3.node']);
  const inherited = /^(npm_(package|lifecycle|command|config_(local_prefix|allow_scripts))|NODE_ENV$|VITEST)/;
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([key]) => !inherited.test(key))),
    PATH: process.env.PATH.split(':')
      .filter((folder) => !folder.includes('node_modules'))
      .join(':'),
    npm_config_better_sqlite3_local_prebuilds: prebuilds,
    npm_config_prefer_offline: 'true',
    npm_config_audit: 'false',
  };
}

/** The files that a commit would hold, with nothing built or installed. */
export async function copyOfSource() {
  const folder = join(newFolder('source'), 'fcrepo3-proxy');
  mkdirSync(folder);
  const list = ['ls-files', '-z', '--cached', '--others', '--exclude-standard', ':!node_modules', ':!test'];
  for (const file of (await run('git', list, { cwd: packagePath('') })).stdout.split('\0'))
    if (file && existsSync(packagePath(file))) cpSync(packagePath(file), join(folder, file));
  return folder;
}
