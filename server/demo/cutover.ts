// Plays the runbook of a cutover, with the commands that a site would run.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { packagePath } from '../common/package.ts';
import { damage, untilDamageShows } from './damage.ts';
import { ingestSample, replay } from './sample.ts';

/** The Fedora 3 of the demo has Fedora's stock administrator. */
const FEDORA3_LOGIN = 'fedoraAdmin:fedoraAdmin';

const LETTERS = 12;
const headers = { authorization: `Basic ${btoa(FEDORA3_LOGIN)}`, 'content-type': 'text/plain' };

export const withLogin = (url: string): string => url.replace('//', `//${FEDORA3_LOGIN}@`);

/** Gives the step that restores the one object that cannot be read at all. */
export async function fillFedora3(url: string, home: string): Promise<() => Promise<void>> {
  await ingestSample(url, FEDORA3_LOGIN);
  for (let n = 1; n <= LETTERS; n++) {
    const [object, { authorization }] = [`{{root}}/objects/letters:${n}`, headers];
    const text = `${object}/datastreams/TEXT?controlGroup=M&checksumType=SHA-256`;
    await replay(
      [
        { method: 'POST', url: `${object}?label=Letter+${n}`, headers: { authorization }, status: 201 },
        { method: 'POST', url: text, headers, body: `Letter ${n}, as first transcribed`, status: 201 },
        { method: 'PUT', url: text, headers, body: `Letter ${n}, corrected`, status: 200 },
      ],
      url,
    );
  }
  const scan = `{{root}}/objects/letters:4/datastreams/SCAN?controlGroup=E&dsLocation=file:///mnt/scans/letter-4.tif`;
  await replay([{ method: 'POST', url: scan, headers: { authorization: headers.authorization }, status: 201 }], url);
  await damage(home, 'letters:1', (foxml) => foxml.replace('SIZE="19"', 'SIZE="6"'));
  await damage(home, 'letters:2/TEXT/TEXT.0', (text) => text.replace('first', 'fi#st'));
  const restore = await damage(home, 'letters:3', (foxml) => foxml.slice(0, 300));
  await untilDamageShows();
  return restore;
}

export interface Play {
  readonly proxy: string;
  readonly fedora3: string;
  /** Takes the reports. */
  readonly folder: string;
  readonly restore: () => Promise<void>;
  readonly signal: AbortSignal;
}

export async function playCutover({ proxy, fedora3, folder, restore, signal }: Play): Promise<void> {
  const expecting =
    (expected: number) =>
    async (purpose: string, command: string, ...flags: string[]): Promise<void> => {
      const args = [command, '--proxy', withLogin(proxy), ...flags];
      console.log(`\n${purpose}\n$ fcrepo3-proxy ${args.join(' ')}`);
      const child = spawn(process.execPath, [packagePath('dist/server/cli/main.js'), ...args], {
        cwd: folder,
        stdio: 'inherit',
        signal,
      });
      const [code] = await once(child, 'exit');
      if (code !== expected) throw new Error(`${command} ended with status ${code}`);
    };
  const [run, runIntoDamage] = [expecting(0), expecting(1)];
  const content = '/objects/sample:chart/datastreams/NOTE/content';

  await run('1. Clients use the proxy, and Fedora 3 answers. Move one namespace.', 'migrate', '--namespace', 'sample');
  console.log('\n2. A client adds a note to a moved object.');
  const note = { method: 'POST', headers, body: 'Added after the move', status: 201 };
  await replay([{ ...note, url: '{{root}}/objects/sample:chart/datastreams/NOTE?controlGroup=M' }], proxy);
  await writeFile(join(folder, 'moved.txt'), 'sample:chart\nsample:collection\n');
  await run('3. Account for those objects.', 'verify', '--pids', 'moved.txt', '--report', 'first');
  await run('4. Try the way back.', 'migrate', '--namespace', 'sample', '--back');
  console.log(`Fedora 3 itself now has the note: ${await (await fetch(fedora3 + content, { signal })).text()}`);
  await runIntoDamage('5. Move everything. Four of the letters have something wrong with them.', 'migrate', '--all');
  await restore();
  const repair = '6. The FOXML of letters:3 is restored from a backup. letters:2 has none, so accept it as it is.';
  await run(repair, 'migrate', '--all', '--accept', 'letters:2/TEXT/TEXT.0');
  await run('7. Get the proof.', 'verify', '--report', 'final');
  console.log(`
Status page   ${proxy}/admin/status
Fedora 3      ${fedora3}
Login         ${FEDORA3_LOGIN}
Reports       ${folder}

Ctrl-C stops everything and deletes the sample.`);
}
