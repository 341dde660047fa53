#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { messageOf } from '../../translators/model/errors.ts';
import { packagePath } from '../package.ts';
import { announceCommand } from './announce.ts';
import { checkCommand } from './check.ts';
import { demoCommand } from './demo.ts';
import { hashPasswordCommand } from './hash-password.ts';
import { reindexCommand } from './reindex.ts';
import { serveCommand } from './serve.ts';

const { version, description } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
const program = new Command('fcrepo3-proxy')
  .description(description)
  .version(version)
  .addCommand(serveCommand)
  .addCommand(checkCommand)
  .addCommand(reindexCommand)
  .addCommand(hashPasswordCommand)
  .addCommand(announceCommand)
  .addCommand(demoCommand);

try {
  await program.parseAsync();
} catch (error) {
  console.error(`fcrepo3-proxy: ${messageOf(error)}`);
  process.exitCode = 1;
}
