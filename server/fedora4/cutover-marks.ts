// Which server an object belongs to, where that cannot be told from its being in Fedora 4 or not.
import { json } from 'node:stream/consumers';
import { markPath, parentOf } from '../../translators/fedora4/paths.ts';
import { fromText } from '../../translators/model/content.ts';
import { formatDate } from '../../translators/model/dates.ts';
import type { Fedora4Client } from './client.ts';
import { brokenAnswer } from './connection.ts';
import type { StepRunner } from './steps.ts';

/**
 * - `fedora3`: any copy in Fedora 4 is unchecked or out of date.
 * - `moved`: Fedora 3's original is as the move left it, and is never served.
 * - `purged`: the object was purged in Fedora 4, and its original must not come back.
 * - `returning`: Fedora 3's original is being replaced, and may be absent.
 */
export const MARKS = ['fedora3', 'moved', 'purged', 'returning'] as const;
export type Mark = (typeof MARKS)[number];

const FORMAT = 1;

export class CutoverMarks {
  readonly #client: Fedora4Client;
  readonly #steps: StepRunner;

  constructor(client: Fedora4Client, steps: StepRunner) {
    this.#client = client;
    this.#steps = steps;
  }

  async get(pid: string): Promise<Mark | undefined> {
    const path = markPath(this.#client.root, pid);
    const response = await this.#client.download(path);
    // A 404 from a server whose Fedora is not deployed must not pass for the lack of a mark.
    if (!response) return void (await this.#client.confirmPresent());
    const stored = await json(response.body).catch((error) => Promise.reject(brokenAnswer(path, error)));
    const { format, mark } = (stored ?? {}) as { format?: number; mark?: Mark };
    if (format !== FORMAT || !mark || !MARKS.includes(mark)) throw brokenAnswer(path, 'it is no mark of this release');
    return mark;
  }

  async set(pid: string, mark: Mark): Promise<void> {
    const path = markPath(this.#client.root, pid);
    const bytes = fromText(JSON.stringify({ format: FORMAT, pid, mark, date: formatDate(Date.now()) }));
    await this.#steps.ensureContainer(parentOf(path));
    await this.#steps.run([{ kind: 'put', path, mimeType: 'application/json', bytes }]);
  }
}
