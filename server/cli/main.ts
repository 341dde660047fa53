#!/usr/bin/env node
import './node-version.ts';
import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { packagePath } from '../common/package.ts';
import { explainFailure } from './advice.ts';
import { announceCommand } from './commands/announce.ts';
import { checkCommand } from './commands/check.ts';
import { contractCommand } from './commands/contract.ts';
import { demoCommand } from './commands/demo.ts';
import { eraseHistoryCommand } from './commands/erase-history.ts';
import { hashPasswordCommand } from './commands/hash-password.ts';
import { initCommand } from './commands/init.ts';
import { migrateCommand } from './commands/migrate.ts';
import { reindexCommand } from './commands/reindex.ts';
import { serveCommand } from './commands/serve.ts';
import { verifyCommand } from './commands/verify.ts';

const { version, description } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
const FIRST_STEPS = `
First steps:
  fcrepo3-proxy demo --fedora6    see it work on a sample; needs JDK 17 and Maven
  fcrepo3-proxy init              set it up for your own site

"The store" is the Fedora 6 or Fedora 4 that keeps the content. Add --help to a command to see its options.
The manual is in ${packagePath('docs')}. Start with islandora.md or hydra.md.`;

const program = new Command('fcrepo3-proxy')
  .description(description)
  .version(version)
  .addHelpText('after', FIRST_STEPS)
  .showHelpAfterError('Name a command first, such as serve or check. fcrepo3-proxy --help lists them.')
  .addCommand(initCommand)
  .addCommand(checkCommand)
  .addCommand(serveCommand)
  .addCommand(migrateCommand)
  .addCommand(verifyCommand)
  .addCommand(reindexCommand)
  .addCommand(eraseHistoryCommand)
  .addCommand(hashPasswordCommand)
  .addCommand(announceCommand)
  .addCommand(contractCommand)
  .addCommand(demoCommand);

for (const command of program.commands)
  command.showHelpAfterError(`fcrepo3-proxy ${command.name()} --help lists its options.`);

try {
  await program.parseAsync();
} catch (error) {
  console.error(`fcrepo3-proxy: ${explainFailure(error)}`);
  process.exitCode = 1;
}
