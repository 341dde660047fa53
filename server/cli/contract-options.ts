// What `contract record` and `contract check` share.
import type { Command } from 'commander';
import { type Scenario, toScenario } from '../../translators/contract/scenario.ts';
import { messageOf } from '../../translators/model/errors.ts';
import { decodePlainText } from '../../translators/xml/decode.ts';
import { readFileAs, readJsonFile } from '../content/files.ts';
import { assertPlayable } from '../contract/check.ts';
import { recordingFiles } from '../contract/recording.ts';
import { Target } from '../contract/target.ts';

export interface TargetFlags {
  readonly login?: string[];
  readonly logins?: string;
  readonly alias?: string[];
  readonly allowWrites?: boolean;
}

const collect = (value: string, before: string[] = []): string[] => [...before, value];

export const withTarget = (command: Command): Command =>
  command
    .argument('<url>', 'the server, as in http://NAME:PASSWORD@localhost:8080/fedora')
    .option('--login <name:password>', "another user's login; may be repeated", collect)
    .option('--logins <file>', 'logins, one NAME:PASSWORD to a line')
    .option('--alias <url>', 'another /fedora URL that the server names itself by; may be repeated', collect);

export function targetOf(url: string, { login = [], logins, alias, allowWrites }: TargetFlags): Target {
  const lines = logins ? readFileAs(logins, decodePlainText).split(/\r?\n/) : [];
  return new Target(url, { logins: [...lines.filter((line) => line.trim()), ...login], aliases: alias, allowWrites });
}

function named<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new Error(`${file}: ${messageOf(error)}`, { cause: error });
  }
}

export function readScenario(file: string): Scenario {
  const json = readJsonFile(file);
  return named(file, () => toScenario(json));
}

/** All are looked through before any is played. */
export function playableFiles(target: Target, paths: readonly string[]): string[] {
  const files = recordingFiles(paths);
  for (const file of files) {
    const scenario = readScenario(file);
    named(file, () => assertPlayable(target, scenario));
  }
  return files;
}
