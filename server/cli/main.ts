#!/usr/bin/env node
import { eraseHistoryCommand } from './commands/erase-history.ts';
import './node-version.ts';
import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { packagePath } from '../common/package.ts';
import { explainFailure } from './advice.ts';
import { announceCommand } from './commands/announce.ts';
import { checkCommand } from './commands/check.ts';
import { contractCommand } from './commands/contract.ts';
import { demoCommand } from './commands/demo.ts';
import { hashPasswordCommand } from './commands/hash-password.ts';
import { migrateCommand } from './commands/migrate.ts';
import { reindexCommand } from './commands/reindex.ts';
import { serveCommand } from './commands/serve.ts';
import { verifyCommand } from './commands/verify.ts';

const { version, description } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
const FIRST_STEPS = `
First steps:
  fcrepo3-proxy demo                                          see it work; needs JDK 17 and Maven
  fcrepo3-proxy check --store http://localhost:8080/rest    see how your repository would look
  fcrepo3-proxy serve --store http://localhost:8080/rest --port 8081 --fedora-home /usr/local/fedora

The manual is in ${packagePath('docs')}. Start with operations.md.`;

const program = new Command('fcrepo3-proxy')
  .description(description)
  .version(version)
  .addHelpText('after', FIRST_STEPS)
  .showHelpAfterError('Name a command first, such as serve or check. fcrepo3-proxy --help lists them.')
  .addCommand(serveCommand)
  .addCommand(checkCommand)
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
