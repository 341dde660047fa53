// A recording on disk: a folder of numbered files, each small enough to read whole.
import { existsSync, mkdirSync, readdirSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Request, Scenario, Step } from '../../translators/contract/scenario.ts';
import { sha1 } from '../../translators/model/content.ts';

const STEPS_IN_A_FILE = 500;
const TEXT_IN_A_FILE = 8_000_000;

/** Each file that is named, and the recordings in each folder. */
export function recordingFiles(paths: readonly string[]): string[] {
  return paths.flatMap((path) => {
    if (!existsSync(path) || !statSync(path).isDirectory()) return [path];
    const names = readdirSync(path).filter((name) => name.endsWith('.json'));
    if (names.length === 0) throw new Error(`${path} holds no recordings`);
    return names.sort().map((name) => join(path, name));
  });
}

export class Recording {
  /** How many steps it has. */
  size = 0;
  /** How many requests were not recorded, by reason. */
  readonly leftOut = new Map<string, number>();
  readonly #folder: string;
  readonly #setting: Omit<Scenario, 'steps'>;
  readonly #seen = new Set<string>();
  #steps: Step[] = [];
  #text = 0;
  #files = 0;

  constructor(folder: string, setting: Omit<Scenario, 'steps'>) {
    // Answers may hold restricted content.
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    if (readdirSync(folder).length > 0) throw new Error(`${folder} is not empty. Record into a new folder`);
    this.#folder = folder;
    this.#setting = setting;
  }

  /** True the first time that it is asked about a request. */
  isNew(request: Request): boolean {
    const before = this.#seen.size;
    return this.#seen.add(sha1(JSON.stringify(request))).size > before;
  }

  leaveOut(reason: string): void {
    this.leftOut.set(reason, (this.leftOut.get(reason) ?? 0) + 1);
  }

  add(step: Step): void {
    this.size++;
    this.#steps.push(step);
    this.#text += JSON.stringify(step).length;
    if (this.#steps.length >= STEPS_IN_A_FILE || this.#text >= TEXT_IN_A_FILE) this.flush();
  }

  addScenario(scenario: Scenario): void {
    this.size += scenario.steps.length;
    this.#write(scenario);
  }

  flush(): void {
    if (this.#steps.length > 0) this.#write({ ...this.#setting, steps: this.#steps });
    this.#steps = [];
    this.#text = 0;
  }

  #write(scenario: Scenario): void {
    const file = join(this.#folder, `${String(++this.#files).padStart(6, '0')}.json`);
    writeFileSync(`${file}.part`, `${JSON.stringify(scenario, null, 1)}\n`, { mode: 0o600 });
    renameSync(`${file}.part`, file);
  }
}
