import { Command } from 'commander';
import { messageOf } from '../../../translators/model/errors.ts';
import { eventProblem } from '../../indexing/event-test.ts';
import { topicOf } from '../../indexing/subscription.ts';
import { brokerName, stompClient } from '../../messaging/stomp.ts';
import { sourceOf } from '../../open-catalog.ts';
import { inspectStore } from '../../open-store.ts';
import { addOptions } from '../../settings/options.ts';
import { loadSettings, type Settings } from '../../settings/settings.ts';
import { Fedora3Connection } from '../../sources/fedora3/connection.ts';
import { Fedora3Reader } from '../../sources/fedora3/reader.ts';
import { Connection } from '../../stores/ldp/connection.ts';
import { accessReport } from '../access-report.ts';
import { reportLines } from '../check-report.ts';
import { type Explain, explainLines } from '../explain.ts';
import { print } from '../print.ts';
import { checkStorage } from '../storage-audit.ts';

const BROKER_PATIENCE_MS = 6000;
/** An audit of the storage needs none. Nothing is ever sent there. */
const NO_STORE = 'http://127.0.0.1:1/no-store';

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

async function databaseState(settings: Settings): Promise<{ sound: boolean; line: string } | undefined> {
  if (!settings.database) return undefined;
  const { inspectDatabase } = await import('../../catalog/postgres/inspect.ts');
  return inspectDatabase(settings.database, sourceOf(settings));
}

async function fedora3State({ fedora3 }: Settings): Promise<{ sound: boolean; line: string } | undefined> {
  if (!fedora3) return undefined;
  const connection = new Fedora3Connection(fedora3);
  return new Fedora3Reader(connection)
    .check()
    .then(
      () => ({ sound: true, line: `Fedora 3 answers at ${connection.url}, and lets this login manage it` }),
      (error) => ({ sound: false, line: messageOf(error) }),
    )
    .finally(() => connection.close());
}

/** Says whether all is well. */
async function check(settings: Settings, limit: number, testsEvents: boolean, asked?: Explain): Promise<boolean> {
  const connection = new Connection(settings.store);
  try {
    const { name, survey, events } = await inspectStore(connection, settings);
    if (asked) {
      for (const line of await explainLines(asked, settings, survey)) print(line);
      return true;
    }
    print(`${name} answers at ${connection.url}`);
    let problem: string | undefined;
    for (const url of new Set([settings.events, settings.messages].filter((given) => given !== undefined))) {
      const found = await brokerProblem(url);
      print(`The broker at ${brokerName(url)} ${found ? `fails: ${found}` : 'answers'}`);
      problem ??= found;
    }
    if (settings.events && !problem) {
      problem = testsEvents ? await eventProblem(settings.events, events) : undefined;
      const untested = `Whether the store publishes to ${topicOf(settings.events)} on that broker is not known. --test-events finds out, by one small write`;
      print(problem ?? (testsEvents ? "The store's events arrive" : untested));
    }
    if (!settings.events) print('Without --events, objects that others add or move show only after a sweep or reindex');
    const states = [await databaseState(settings), await fedora3State(settings)].filter((state) => state !== undefined);
    for (const { line } of states) print(line);
    if (settings.whyReadOnly) print(settings.whyReadOnly);
    for (const warning of settings.warnings) print(warning);
    const access = accessReport(settings.access);
    for (const line of access.lines) print(line);
    const findings = await survey.run(limit);
    findings.damage.push(...access.damage);
    for (const line of reportLines(findings)) print(line);
    return !problem && access.sound && states.every(({ sound }) => sound) && findings.damage.length === 0;
  } finally {
    await connection.close();
  }
}

export const checkCommand: Command = addOptions(new Command('check'))
  .summary('test the settings, and look for damage')
  .description(
    "Tests the settings, and shows how a sample of the store would look to a Fedora 3 client. With --fedora3-storage it also reads all of Fedora 3's files, and reports what is damaged. It changes no object, and exits with 1 if it finds a problem.",
  )
  .option(
    '--sample <number>',
    'how many objects to look at, or 0 for all (default: 500 in the store, and all in the storage)',
  )
  .option('--report <name>', 'write the audit of the storage to NAME.csv and NAME.json (default: storage-audit)')
  .option('--test-events', 'make one small write, which no client sees, to find out whether its event arrives')
  .option('--explain <pid>', 'say which policy and rule decide a call on this object')
  .option(
    '--action <name>',
    'with --explain: the Fedora 3 operation, such as getDatastreamDissemination',
    'getObjectProfile',
  )
  .option('--datastream <id>', 'with --explain: the datastream that is asked for')
  .option('--user <name>', 'with --explain: who is logged in (default: nobody)')
  .option('--roles <list>', "with --explain: the user's roles, separated by commas; needed for Drupal and LDAP users")
  .option('--address <ip>', 'with --explain: the address that the request comes from', '127.0.0.1')
  .action(async (given: Partial<Explain> & { sample?: string; report?: string; testEvents?: boolean }) => {
    const { sample, report, testEvents = false, explain, action, datastream, user, roles, address, ...flags } = given;
    if (sample !== undefined && !/^\d+$/.test(sample)) throw new Error('--sample must be a whole number');
    const asked =
      explain === undefined ? undefined : ({ explain, action, datastream, user, roles, address } as Explain);
    const limit = (standard: number): number => Number(sample ?? standard) || Number.POSITIVE_INFINITY;
    const settings = loadSettings(flags, process.env, asked || testEvents ? {} : { store: NO_STORE });
    const layout = asked ? undefined : settings.fedora3Files;
    const hasStore = settings.store.url !== NO_STORE;
    // That says what is lacking.
    if (!hasStore && !layout) loadSettings(flags, process.env);
    const isSound = hasStore ? await check(settings, limit(500), testEvents, asked) : true;
    if (hasStore && layout) print('');
    const isClean = layout ? await checkStorage(settings, layout, limit(0), report) : true;
    if (!isSound || !isClean) process.exitCode = 1;
    else if (!asked) print('\nNo problem was found.');
  });
