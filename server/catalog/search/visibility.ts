// For searches that leave out what the caller may not view. The database asks about each subject as it comes upon it.

import { decide } from '../../../translators/xacml/decide.ts';
import { objectPolicies } from '../../../translators/xacml/object-policies.ts';
import type { ObjectRecord } from '../record.ts';
import type { Viewer } from './search.ts';

/** The record, as JSON, that searches show for a PID. */
type RecordOf = (pid: string) => string | null | undefined;

export class Visibility {
  readonly #recordOf: RecordOf;
  readonly #known = new Map<string, boolean>();
  #viewer: Viewer | undefined;

  constructor(recordOf: RecordOf) {
    this.#recordOf = recordOf;
  }

  /** Whose search comes next. */
  set viewer(viewer: Viewer | undefined) {
    this.#viewer = viewer;
    this.#known.clear();
  }

  get applies(): boolean {
    return this.#viewer !== undefined;
  }

  mayView(pid: string): boolean {
    const visible = this.#known.get(pid) ?? this.#decide(pid);
    this.#known.set(pid, visible);
    return visible;
  }

  #decide(pid: string): boolean {
    if (!this.#viewer) return true;
    const json = this.#recordOf(pid);
    // Only the built-in objects are searchable without a record.
    if (!json && !pid.startsWith('fedora-system:')) return false;
    const record: ObjectRecord | undefined = json ? JSON.parse(json) : undefined;
    const { question, policies } = this.#viewer;
    return decide({ ...question, pid }, record, [...policies, ...objectPolicies(record?.policy)]).answer === 'permit';
  }
}
