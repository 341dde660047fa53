import { setTimeout as sleep } from 'node:timers/promises';
import { Command, Option } from 'commander';
import { request } from 'undici';
import { messageOf } from '../../translators/model/errors.ts';
import { basicLogin } from '../fedora4/connection.ts';
import type { CrawlStatus } from '../fedora4/crawler.ts';
import { progressBar } from './progress.ts';

const POLL_MS = 500;
const EXAMPLE = 'http://NAME:PASSWORD@127.0.0.1:8080/fedora';

async function ask(proxy: URL, method: 'GET' | 'POST'): Promise<CrawlStatus> {
  const url = `${proxy.origin}${proxy.pathname.replace(/\/+$/, '') || '/fedora'}/admin/reindex`;
  const { statusCode, body } = await request(url, { method, headers: basicLogin(proxy) }).catch((error) => {
    throw new Error(`No proxy answers at ${proxy.origin}: ${messageOf(error) || error.code}. Start it with serve.`);
  });
  const text = await body.text();
  if (statusCode === 401 || statusCode === 403) throw new Error(`--proxy needs an administrator's login: ${EXAMPLE}`);
  if (statusCode >= 300) throw new Error(`${url} answered ${statusCode}: ${text.slice(0, 200)}`);
  return JSON.parse(text);
}

export const reindexCommand: Command = new Command('reindex')
  .description('have a running proxy read all of Fedora 4 again, while it serves')
  .addOption(
    new Option('--proxy <url>', `the proxy, as in ${EXAMPLE}`).env('FCREPO3_PROXY_PROXY').makeOptionMandatory(),
  )
  .action(async ({ proxy }: { proxy: string }) => {
    if (!/^https?:/.test(proxy) || !URL.canParse(proxy)) throw new Error(`--proxy must be a URL such as ${EXAMPLE}`);
    const show = progressBar(process.stderr);
    let status = await ask(new URL(proxy), 'POST');
    while (status.running) {
      // The walk finds containers as it goes, so early on the number of objects is the better guess.
      show(status.visited, Math.max(status.visited + status.waiting, status.objects));
      await sleep(POLL_MS);
      status = await ask(new URL(proxy), 'GET');
    }
    show(0, 0, true);
    console.log(`The catalog holds ${status.objects} objects.`);
  });
