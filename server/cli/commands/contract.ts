import { appendFileSync, writeFileSync } from 'node:fs';
import { Command } from 'commander';
import { JUNIT_END, JUNIT_START, junitSuite } from '../../../translators/contract/junit.ts';
import { checkScenario } from '../../contract/check.ts';
import { runStart } from '../../contract/replay.ts';
import { playableFiles, readScenario, type TargetFlags, targetOf, withTarget } from '../contract-options.ts';
import { printLines } from '../print.ts';
import { recordCommand } from './contract-record.ts';

async function check(url: string, paths: string[], flags: TargetFlags & { junit?: string }): Promise<void> {
  const target = targetOf(url, flags);
  const files = playableFiles(target, paths);
  // Differences may quote restricted content.
  if (flags.junit) writeFileSync(flags.junit, JUNIT_START, { mode: 0o600 });
  const started = runStart();
  let [total, different] = [0, 0];
  try {
    await target.probe();
    for (const file of files) {
      const outcomes = await checkScenario(target, readScenario(file), started);
      const failures = outcomes.filter(({ difference }) => difference !== null);
      printLines(`${file}: ${outcomes.length - failures.length} of ${outcomes.length} agree`);
      for (const { name, difference } of failures) printLines(`  ${name}\n    ${difference}`);
      if (flags.junit) appendFileSync(flags.junit, junitSuite(file, outcomes));
      total += outcomes.length;
      different += failures.length;
    }
  } finally {
    if (flags.junit) appendFileSync(flags.junit, JUNIT_END);
  }
  if (total === 0) throw new Error('The recordings hold no requests');
  printLines(different ? `${different} of ${total} answers differ` : `All ${total} answers agree`);
  if (different) process.exitCode = 1;
}

const checkCommand = withTarget(new Command('check'))
  .description("compare a server's answers with recorded ones")
  .argument('<recordings...>', 'files, or folders of them')
  .option('--junit <file>', 'also write the outcome as JUnit XML')
  .option('--allow-writes', "send the recordings' writes and purges; without it, one that has any is refused")
  .action(check);

export const contractCommand: Command = new Command('contract')
  .description("record a Fedora 3's answers, and check any server against them")
  .addCommand(recordCommand)
  .addCommand(checkCommand);
