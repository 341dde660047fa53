import { type FileHandle, open, rename, rm } from 'node:fs/promises';
import { Command } from 'commander';
import { describeFinding, isFault } from '../../../translators/cutover/compare.ts';
import {
  CSV_HEADER,
  csvRows,
  FAULTS,
  type ObjectReport,
  OUTCOMES,
  type Outcome,
} from '../../../translators/cutover/report.ts';
import { messageOf } from '../../../translators/model/errors.ts';
import { addJobOptions, followJob, type JobFlags } from '../job.ts';
import { print } from '../print.ts';

type Counts = Partial<Record<Outcome, number>>;

interface Result {
  readonly counts: Counts;
  readonly writesToFedora3: boolean;
}

const SHOWN_FINDINGS = 5;

const isClean = (counts: Counts): boolean => !FAULTS.some((outcome) => counts[outcome]);

function printFaults({ pid, outcome, findings }: ObjectReport): void {
  const faults = findings.some(isFault) ? findings.filter(isFault) : findings;
  print(`${pid}: ${OUTCOMES[outcome]}`);
  for (const finding of faults.slice(0, SHOWN_FINDINGS)) print(`  ${describeFinding(finding)}`);
  const rest = faults.slice(SHOWN_FINDINGS);
  const places = [...new Set(rest.map(({ datastream = 'the object' }) => datastream))];
  if (rest.length > 0) print(`  and ${rest.length} more, in ${places.join(', ')}`);
}

async function writeReports(flags: JobFlags, json: FileHandle, csv: FileHandle): Promise<Result> {
  const counts: Counts = {};
  const { origin, pathname } = URL.parse(flags.proxy) ?? {};
  const selection = flags.pids ? 'a list of PIDs' : flags.namespace ? `namespace ${flags.namespace}` : 'all';
  const head = { format: 1, proxy: `${origin}${pathname}`, selection, started: new Date() };
  await json.writeFile(`${JSON.stringify(head).slice(0, -1)},"objects":[`);
  await csv.writeFile(CSV_HEADER);
  let [separator, writesToFedora3] = ['', false];
  const reports = followJob<ObjectReport>(flags, 'verify?', (start) => {
    writesToFedora3 = start.writesToFedora3;
  });
  for await (const report of reports) {
    counts[report.outcome] = (counts[report.outcome] ?? 0) + 1;
    if (FAULTS.includes(report.outcome)) printFaults(report);
    await Promise.all([json.writeFile(`${separator}\n${JSON.stringify(report)}`), csv.writeFile(csvRows(report))]);
    separator = ',';
  }
  await json.writeFile(`\n],${JSON.stringify({ finished: new Date(), counts, clean: isClean(counts) }).slice(1)}\n`);
  return { counts, writesToFedora3 };
}

/** The files get their names only once they are whole. */
async function verifyInto(name: string, flags: JobFlags): Promise<Result> {
  const files = [`${name}.json`, `${name}.csv`];
  const handles: FileHandle[] = [];
  try {
    for (const file of files) {
      const cannot = (error: unknown) =>
        Promise.reject(
          new Error(`The report cannot be written: ${messageOf(error)}. Name another place with --report.`),
        );
      handles.push(await open(`${file}.partial`, 'w').catch(cannot));
    }
    const result = await writeReports(flags, ...(handles as [FileHandle, FileHandle]));
    for (const file of files) await rename(`${file}.partial`, file);
    return result;
  } finally {
    for (const handle of handles) await handle.close();
    for (const file of files) await rm(`${file}.partial`, { force: true });
  }
}

function verdict({ counts, writesToFedora3 }: Result, isAll: boolean): string {
  if (!isClean(counts)) return 'Not every object matches its original.';
  if (counts.waiting || !isAll) return 'Every moved object matches its original.';
  if (writesToFedora3)
    return 'Every copy matches its original, but writes still go to Fedora 3. Restart the proxy without --shadow and --new-objects fedora3, and verify again.';
  return 'Every object is in Fedora 4 and matches its original. Fedora 3 can be switched off.';
}

export const verifyCommand: Command = addJobOptions(new Command('verify'))
  .description(
    'have a running proxy reread both servers and account for every PID; fails unless each moved object matches',
  )
  .option('--report <name>', 'write the report to NAME.json and NAME.csv (default: verify- and the time)')
  .action(async (flags: JobFlags & { report?: string }) => {
    const name =
      flags.report?.replace(/\.(json|csv)$/, '') ?? `verify-${new Date().toISOString().replace(/[-:]|\.\d+/g, '')}`;
    const result = await verifyInto(name, flags);
    const { counts } = result;
    for (const [outcome, words] of Object.entries(OUTCOMES))
      if (outcome in counts) print(`${String(counts[outcome as Outcome]).padStart(9)} ${words}`);
    print(`${verdict(result, !flags.pids && !flags.namespace)} The report is in ${name}.json and ${name}.csv.`);
    if (!isClean(counts)) process.exitCode = 1;
  });
