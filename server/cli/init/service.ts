// The account that the proxy will run as, and its systemd unit.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../common/package.ts';
import { type Ask, insist } from './questions.ts';

export interface SystemUser {
  readonly name: string;
  readonly uid: number;
  readonly gid: number;
}

export const PROGRAM: readonly string[] = [process.execPath, packagePath('dist/server/cli/main.js')];

const isRoot = (): boolean => process.getuid?.() === 0;

function userOf(nameOrId: string | number): SystemUser | undefined {
  const id = (flag: string): string =>
    spawnSync('id', [flag, '--', String(nameOrId)], { encoding: 'utf8' }).stdout?.trim();
  const name = id('-un');
  return name ? { name, uid: Number(id('-u')), gid: Number(id('-g')) } : undefined;
}

/** By default the account that Fedora 3 wrote as, since that can read the FEDORA_HOME. Root is never assumed. */
export async function serviceUser(given: string | undefined, home: string, ask: Ask): Promise<SystemUser> {
  const ownerOf = (): number => statSync([join(home, 'data')].find((path) => existsSync(path)) ?? home).uid;
  const likely = isRoot() ? ownerOf() : process.getuid?.();
  const name =
    given ??
    (likely ? userOf(likely)?.name : undefined) ??
    (await insist(
      ask('Which account of this machine shall the proxy run as? It must be able to read the FEDORA_HOME.'),
      'Name the account that the proxy shall run as with --user, since root is not chosen unasked. It must be able to read the FEDORA_HOME.',
    ));
  const user = userOf(name);
  if (!user)
    throw new Error(`This machine has no account ${name}. Make it with: useradd --system --user-group ${name}`);
  if (!isRoot() && user.uid !== process.getuid?.())
    throw new Error(`Only root can write a config file for ${name}. Run this with sudo.`);
  return user;
}

/** Those of the files that the account cannot read, leaving aside any further groups that it is in. */
export const closedTo = ({ uid, gid }: SystemUser, files: readonly string[]): string[] =>
  files.filter((file) => spawnSync('test', ['-r', file], { cwd: '/', ...(isRoot() && { uid, gid }) }).status === 1);

/** systemd expands % and $ even within quotes. */
const unitWord = (word: string): string =>
  /^[\w/.@+-]+$/.test(word) ? word : JSON.stringify(word).replace(/[%$]/g, '$&$&');

export function unitText({ name }: SystemUser, configFile: string): string {
  const command = [...PROGRAM, 'serve', '--config', configFile].map(unitWord).join(' ');
  return readFileSync(packagePath('examples/deploy/fcrepo3-proxy.service'), 'utf8')
    .replace(/^User=.*/m, () => `User=${name}`)
    .replace(/^ExecStart=.* --config \S+/m, () => `ExecStart=${command}`);
}
