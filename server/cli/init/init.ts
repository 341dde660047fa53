// Writes a site's config file and unit: both, or neither.
import { chmodSync, chownSync, lstatSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { messageOf } from '../../../translators/model/errors.ts';
import { packagePath } from '../../common/package.ts';
import { discover, type Given, type Site } from './discovery.ts';
import type { Ask } from './questions.ts';
import { closedTo, PROGRAM, type SystemUser, serviceUser, unitText } from './service.ts';

export interface InitOptions extends Given {
  readonly out: string;
  readonly user?: string;
}

interface Files {
  readonly folder: string;
  readonly config: string;
  readonly unit: string;
}

const shellWord = (word: string): string => (/^[\w/.@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

function write({ folder, config, unit }: Files, site: Site, user: SystemUser): void {
  const made: string[] = [];
  const create = (file: string, text: string, mode: number): void => {
    try {
      writeFileSync(file, text, { flag: 'wx', mode });
    } catch (error) {
      // A full disk leaves the start of a file. One that was there before is not ours to remove.
      if ((error as NodeJS.ErrnoException).code === 'ENOSPC') made.push(file);
      throw error;
    }
    made.push(file);
  };
  try {
    // Root's umask may be one that would keep the service out.
    if (mkdirSync(folder, { recursive: true })) chmodSync(folder, 0o755);
    create(config, `${JSON.stringify(site.config, null, 2)}\n`, 0o600);
    if (user.uid !== process.getuid?.()) chownSync(config, user.uid, user.gid);
    create(unit, unitText(user, config), 0o644);
  } catch (error) {
    for (const file of made) rmSync(file, { force: true });
    throw new Error(`Nothing was written: ${messageOf(error)}\nRun this with sudo, or name another folder with --out.`);
  }
}

function nextSteps({ config, unit }: Files, { settings }: Site, { from }: Given): string[] {
  const origin = `http://127.0.0.1:${settings.port}`;
  const move = [
    '4. Move the objects, and then have each compared with its original.',
    '     fcrepo3-proxy migrate --all',
    '     fcrepo3-proxy verify',
  ];
  const guides = { server: 'islandora.md or hydra.md', files: 'fedora3-storage.md', store: 'running.md' };
  return [
    'Next, as root:',
    '1. Test the settings. This changes no object.',
    `     export FCREPO3_PROXY_CONFIG=${shellWord(config)}`,
    `     fcrepo3-proxy check${settings.events ? ' --test-events' : ''}`,
    '2. Start the proxy. Without systemd, run fcrepo3-proxy serve --data FOLDER in place of the first two lines.',
    `     cp ${shellWord(unit)} /etc/systemd/system/`,
    '     systemctl enable --now fcrepo3-proxy',
    `     curl ${origin}/readyz`,
    `3. Once that prints "ready", point every client at ${origin}${settings.repository.contextPath}`,
    ...(from === 'store' ? [] : move),
    '',
    `Read ${guides[from]} in ${packagePath('docs')} before step 3.`,
  ];
}

/** Gives the lines to print. */
export async function init(options: InitOptions, ask: Ask): Promise<string[]> {
  const folder = resolve(options.out);
  const files = { folder, config: join(folder, 'config.json'), unit: join(folder, 'fcrepo3-proxy.service') };
  const existing = [files.config, files.unit].find((file) => lstatSync(file, { throwIfNoEntry: false }));
  if (existing)
    throw new Error(`${existing} exists, and init overwrites nothing. Edit it, move it away, or give another --out.`);
  const site = await discover(options, ask);
  const user = await serviceUser(options.user, String(site.config.fedoraHome), ask);
  write(files, site, user);
  const { usersFile = [] } = site.settings.access;
  const closed = closedTo(user, [...PROGRAM, files.config, usersFile].flat()).map(
    (file) => `${user.name} does not seem to be allowed to read ${file}, which the service needs.`,
  );
  const warnings = [...site.warnings, ...closed];
  return [
    ...site.found,
    `Wrote ${files.config}, which only ${user.name} can read.`,
    `Wrote ${files.unit}, which runs the proxy as ${user.name}.`,
    ...(warnings.length > 0 ? ['', 'See to this first:', ...warnings.map((line) => `  ${line}`)] : []),
    '',
    ...nextSteps(files, site, options),
  ];
}
