// Plays the runbook of a cutover, with the commands that a site would run.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { packagePath } from '../package.ts';
import { ingestSample, replay } from './sample.ts';

/** The Fedora 3 of the demo has Fedora's stock administrator. */
const FEDORA3_LOGIN = 'fedoraAdmin:fedoraAdmin';

const LETTERS = 12;
const headers = { authorization: `Basic ${btoa(FEDORA3_LOGIN)}`, 'content-type': 'text/plain' };

export const withLogin = (url: string): string => url.replace('//', `//${FEDORA3_LOGIN}@`);

export async function fillFedora3(url: string): Promise<void> {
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
}

/** Reports go into `folder`. */
export async function playCutover(proxy: string, fedora3: string, folder: string, signal: AbortSignal): Promise<void> {
  const run = async (purpose: string, command: string, ...flags: string[]): Promise<void> => {
    const args = [command, '--proxy', withLogin(proxy), ...flags];
    console.log(`\n${purpose}\n$ fcrepo3-proxy ${args.join(' ')}`);
    const child = spawn(process.execPath, [packagePath('dist/server/cli/main.js'), ...args], {
      cwd: folder,
      stdio: 'inherit',
      signal,
    });
    const [code] = await once(child, 'exit');
    if (code !== 0) throw new Error(`${command} failed`);
  };
  const content = '/objects/sample:chart/datastreams/NOTE/content';

  await run('1. Clients use the proxy, and Fedora 3 answers. Move one namespace.', 'migrate', '--namespace', 'sample');
  console.log('\n2. A client adds a note to a moved object.');
  const note = { method: 'POST', headers, body: 'Added after the move', status: 201 };
  await replay([{ ...note, url: '{{root}}/objects/sample:chart/datastreams/NOTE?controlGroup=M' }], proxy);
  await run('3. Account for every object.', 'verify', '--report', 'first');
  await run('4. Try the way back.', 'migrate', '--namespace', 'sample', '--back');
  console.log(`Fedora 3 itself now has the note: ${await (await fetch(fedora3 + content, { signal })).text()}`);
  await run('5. Move everything.', 'migrate', '--all');
  await run('6. Get the proof.', 'verify', '--report', 'final');
  console.log(`
Status page   ${proxy}/admin/status
Fedora 3      ${fedora3}
Login         ${FEDORA3_LOGIN}
Reports       ${folder}

Ctrl-C stops everything and deletes the sample.`);
}
