import { type FileHandle, open, rename, rm } from 'node:fs/promises';
import { Command } from 'commander';
import { isAccepted } from '../../../translators/cutover/acceptance.ts';
import { describeFinding, isFault } from '../../../translators/cutover/compare.ts';
import {
  CSV_HEADER,
  csvRows,
  FAULTS,
  type ObjectReport,
  OUTCOMES,
  type Outcome,
} from '../../../translators/cutover/report.ts';
import { formatDate } from '../../../translators/model/dates.ts';
import { messageOf } from '../../../translators/model/errors.ts';
import type { JobSummary } from '../job.ts';
import { addJobOptions, followJob, type JobFlags, printExternal, printSummary } from '../job.ts';
import { print } from '../print.ts';

type VerifyFlags = JobFlags & { readonly report?: string; readonly restart?: boolean };
type Counts = Partial<Record<Outcome, number>>;

interface Result {
  readonly counts: Counts;
  readonly summary: JobSummary;
  /** How many datastreams will stop working. */
  readonly external: number;
  /** How many objects were moved with damage that the operator accepted. */
  readonly accepted: number;
}

const SHOWN_FINDINGS = 5;

const isClean = ({ counts, summary }: Result): boolean => !FAULTS.some((outcome) => counts[outcome]) && !summary.gap;

function printFaults({ pid, outcome, findings }: ObjectReport): void {
  const grave = findings.filter((finding) => isFault(finding) || finding.kind === 'corrupt');
  const faults = grave.length > 0 ? grave : findings.filter(({ stopsWorking }) => !stopsWorking);
  print(`${pid}: ${OUTCOMES[outcome]}`);
  for (const finding of faults.slice(0, SHOWN_FINDINGS)) print(`  ${describeFinding(finding)}`);
  const rest = faults.slice(SHOWN_FINDINGS);
  const places = [...new Set(rest.map(({ datastream = 'the object' }) => datastream))];
  if (rest.length > 0) print(`  and ${rest.length} more, in ${places.join(', ')}`);
}

async function writeReports(flags: VerifyFlags, json: FileHandle, csv: FileHandle): Promise<Result> {
  const counts: Counts = {};
  const { origin, pathname } = URL.parse(flags.proxy) ?? {};
  const selection = flags.pids ? 'a list of PIDs' : flags.namespace ? `namespace ${flags.namespace}` : 'all';
  const head = { format: 1, proxy: `${origin}${pathname}`, selection, started: new Date() };
  await json.writeFile(`${JSON.stringify(head).slice(0, -1)},"objects":[`);
  await csv.writeFile(CSV_HEADER);
  const summary: JobSummary = {};
  let [separator, external, accepted] = ['', 0, 0];
  for await (const report of followJob<ObjectReport>(
    flags,
    flags.restart ? 'verify?restart=true&' : 'verify?',
    summary,
  )) {
    external += printExternal(report.pid, report.findings);
    if (report.findings.some(isAccepted)) accepted++;
    counts[report.outcome] = (counts[report.outcome] ?? 0) + 1;
    if (FAULTS.includes(report.outcome)) printFaults(report);
    await Promise.all([json.writeFile(`${separator}\n${JSON.stringify(report)}`), csv.writeFile(csvRows(report))]);
    separator = ',';
  }
  const result = { counts, summary, external, accepted };
  const tail = {
    finished: new Date(),
    counts,
    clean: isClean(result),
    listingGap: summary.gap?.reason,
    resumed: summary.resumed && { ...summary.resumed, startedAt: new Date(summary.resumed.startedAt) },
    warning: summary.warning,
  };
  await json.writeFile(`\n],${JSON.stringify(tail).slice(1)}\n`);
  return result;
}

/** The files get their names only once they are whole. */
async function verifyInto(name: string, flags: VerifyFlags): Promise<Result> {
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

function verdict(result: Result, isAll: boolean): string {
  const { counts, summary, external } = result;
  if (summary.isFixityAudit)
    return isClean(result)
      ? `Every ${isAll ? 'object' : 'chosen object'} in ${summary.store} is intact.`
      : 'Not every object is intact.';
  if (FAULTS.some((outcome) => counts[outcome]))
    return 'Keep Fedora 3 for now: the objects named above have not passed. See to each, and verify again.';
  if (summary.gap) return 'Every object that was seen is accounted for, but there may be others.';
  if (counts.waiting || !isAll) return 'Every moved object matches its original.';
  if (summary.writesToFedora3)
    return 'Every copy matches its original, but writes still go to Fedora 3. Restart the proxy without --shadow and --new-objects fedora3, and verify again.';
  const whole = `Every object is in ${summary.store} and matches its original`;
  if (typeof summary.counters === 'string') return `${whole}, but Fedora 3 is still needed for its PID counters.`;
  if (summary.isFedora3Off)
    return summary.warning
      ? `${whole}, but the storage has been changing.`
      : `${whole}. The proxy no longer needs --fedora3-storage. If that stood for --fedora-home or --policies, give that in its place.`;
  if (external > 0) return `${whole}. Fedora 3 can be switched off once you have seen to the external content above.`;
  return `${whole}. Fedora 3 can be switched off.`;
}

export const verifyCommand: Command = addJobOptions(new Command('verify'))
  .summary("compare every moved object with its original, or audit the store's fixity")
  .description(
    "Has a running proxy read every version again from the store and from Fedora 3, compare them, and write a report. It says when Fedora 3 can be switched off. After the move, it checks the store's content against its checksums. It exits with 1 if an object is damaged, missing or unreadable.",
  )
  .option('--report <name>', 'write the report to NAME.json and NAME.csv (default: verify- and the time)')
  .option('--restart', 'begin a fixity audit anew, in place of resuming one that was interrupted')
  .action(async (flags: VerifyFlags) => {
    const name =
      flags.report?.replace(/\.(json|csv)$/, '') ?? `verify-${new Date().toISOString().replace(/[-:]|\.\d+/g, '')}`;
    const result = await verifyInto(name, flags);
    const { counts } = result;
    const { resumed } = result.summary;
    if (resumed)
      print(
        `This ended the pass that began at ${formatDate(resumed.startedAt)}. Its earlier runs found ${resumed.sound} objects intact, which are not in this report.`,
      );
    for (const [outcome, words] of Object.entries(OUTCOMES))
      if (outcome in counts) print(`${String(counts[outcome as Outcome]).padStart(9)} ${words}`);
    if (result.accepted > 0) print(`Of these, with damage that was accepted: ${result.accepted}. The report names it.`);
    printSummary(result.summary, result.external);
    print(`${verdict(result, !flags.pids && !flags.namespace)} The report is in ${name}.json and ${name}.csv.`);
    if (!isClean(result)) process.exitCode = 1;
  });
