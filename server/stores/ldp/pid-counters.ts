import type { Statement } from '../../../translators/ldp/graph.ts';
import { textsOf } from '../../../translators/ldp/graph.ts';
import { serialOf } from '../../../translators/model/identifiers.ts';
import { NS } from '../../../translators/model/vocabulary.ts';
import type { Catalog } from '../../catalog/catalog.ts';
import { StoreError } from '../errors.ts';
import type { PidCounters } from '../store.ts';
export const HIGHEST = `${NS.proxy}highestSerial`;
const ATTEMPTS = 10;

export type NextValue = (stored: number) => Promise<number>;

export const counterStatement = (value: number): Statement => ({
  predicate: HIGHEST,
  object: { text: String(value), datatype: `${NS.xsd}long` },
});

export function counterValue(path: string, statements: readonly Statement[]): number {
  const stored = Math.max(0, ...textsOf(statements, HIGHEST).map(Number));
  if (!Number.isSafeInteger(stored)) throw new StoreError(`The PID counter at ${path} does not hold a number`);
  return stored;
}

/** The catalog knows the highest number among the objects. The store keeps what cannot be told from them. */
export abstract class LdpPidCounters implements PidCounters {
  readonly #catalog: Catalog;

  constructor(catalog: Catalog) {
    this.#catalog = catalog;
  }

  async mint(namespace: string, count: number): Promise<string[]> {
    const last = await this.#advance(
      namespace,
      async (stored) => Math.max(stored, await this.#catalog.highestSerial(namespace)) + count,
    );
    return Array.from({ length: count }, (_, index) => `${namespace}:${last - count + index + 1}`);
  }

  /** Called before a purge, while the object still vouches for its own number. */
  async retire(pid: string): Promise<void> {
    const numbered = serialOf(pid);
    if (numbered) await this.#advance(numbered.namespace, async (stored) => Math.max(stored, numbered.serial));
  }

  /** Sets a counter from its stored value, unless a rival came in between. Gives the new value. */
  protected abstract tryAdvance(namespace: string, next: NextValue): Promise<number | undefined>;

  #advance(namespace: string, next: NextValue): Promise<number> {
    return this.#catalog.locks.run(`counter:${namespace}`, async () => {
      for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
        const value = await this.tryAdvance(namespace, next);
        if (value !== undefined) return value;
      }
      throw new StoreError(`The PID counter of ${namespace} keeps changing`);
    });
  }
}
