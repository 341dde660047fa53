import { Command } from 'commander';
import { Users } from '../access/users.ts';
import { Fedora4Client } from '../fedora4/client.ts';
import { Connection } from '../fedora4/connection.ts';
import { Survey } from '../fedora4/survey.ts';
import { brokerName, stompClient } from '../messaging/stomp.ts';
import { reportLines } from './check-report.ts';
import { addOptions } from './options.ts';
import { loadSettings, type Settings } from './settings.ts';

const BROKER_PATIENCE_MS = 6000;

/** A repository's text must not steer the terminal. */
const print = (line: string): void => console.log(line.replace(/\p{Cc}/gu, ' '));

/** Connects without subscribing, since the broker would keep a subscription. Gives the reason if it fails. */
function brokerProblem(url: string): Promise<string | undefined> {
  return new Promise((resolve) => {
    const end = (problem?: string): void => {
      clearTimeout(timer);
      resolve(problem);
      void client.deactivate({ force: true });
    };
    const timer = setTimeout(end, BROKER_PATIENCE_MS, 'it does not answer in STOMP');
    const client = stompClient(url, {}, end);
    client.onConnect = () => end();
    client.activate();
  });
}

/** Says whether all is well. */
async function check(settings: Settings, limit: number): Promise<boolean> {
  const connection = new Connection(settings.fedora4);
  try {
    const client = await Fedora4Client.connect(connection);
    await client.check();
    print(`Fedora 4 answers at ${connection.url}`);
    const problem = settings.events && (await brokerProblem(settings.events));
    if (settings.events)
      print(`The broker at ${brokerName(settings.events)} ${problem ? `fails: ${problem}` : 'answers'}`);
    else print('Without --events, objects that others add or move show only after a sweep or reindex');
    if (!new Users(settings.accounts).canWrite)
      print('No administrator is configured, so the proxy would be read-only');
    for (const warning of settings.warnings) print(warning);
    const findings = await new Survey(client, settings.layouts, settings.repository.pidNamespace).run(limit);
    for (const line of reportLines(findings)) print(line);
    return !problem && findings.damage.length === 0;
  } finally {
    await connection.close();
  }
}

export const checkCommand: Command = addOptions(new Command('check'))
  .description('test the settings and show how the repository would look, without writing anything')
  .option('--sample <number>', 'how many resources to look at, or 0 for all', '500')
  .action(async ({ sample, ...flags }: Record<string, unknown>) => {
    if (!/^\d+$/.test(String(sample))) throw new Error('--sample must be a whole number');
    const sound = await check(loadSettings(flags, process.env), Number(sample) || Number.POSITIVE_INFINITY);
    if (!sound) process.exitCode = 1;
  });
