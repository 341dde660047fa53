// Answers the smallest queries in the proxy's own process, since the way to another takes longer than they do.
// Nothing here can be stopped, so only those are run whose cost is bounded by one object's triples.
import { isVariable, type Select } from '../../../translators/query/algebra.ts';
import type { Aliases } from '../../../translators/query/languages/aliases.ts';
import { planRequest, type QueryRequest } from '../../../translators/query/request.ts';
import { SearchReader } from '../sqlite/reader.ts';

const LONGEST_QUERY = 600;
const LONGEST_ANSWER = 16 * 1024;

/** Text that is short and has no nesting is quick to parse, whoever wrote it. */
const isSimple = ({ query }: QueryRequest): boolean =>
  query.length <= LONGEST_QUERY && !/[(;]|\{[^{]*\{/.test(query) && /<(info:fedora\/|fedora:)/.test(query);

const isLookup = ({ where, order = [] }: Select): boolean =>
  where.kind === 'triple' && !isVariable(where.subject) && order.length === 0;

export class Lookups {
  readonly #file: string;
  readonly #aliases: Aliases;
  #reader: SearchReader | undefined;

  constructor(file: string, aliases: Aliases) {
    this.#file = file;
    this.#aliases = aliases;
  }

  /** Undefined for what is left to a query process. That is also where every failure is told and acted on. */
  answer(request: QueryRequest): { mediaType: string; text: string } | undefined {
    if (!isSimple(request) || ('template' in request && request.template)) return undefined;
    try {
      const plan = planRequest(request, { aliases: this.#aliases, now: Date.now() });
      if (!isLookup(plan.select)) return undefined;
      this.#reader ??= new SearchReader(this.#file);
      let text = '';
      for (const part of this.#reader.answer(plan)) {
        text += part;
        if (text.length > LONGEST_ANSWER) return undefined;
      }
      return { mediaType: plan.format.mediaType, text };
    } catch {
      return undefined;
    }
  }

  close(): void {
    this.#reader?.close();
  }
}
