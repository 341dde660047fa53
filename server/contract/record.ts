// Asks Fedora 3, and keeps its answers as steps.
import { collectorFor, toStep, trimmed } from '../../translators/contract/answers.ts';
import { addressesOf } from '../../translators/contract/normalise.ts';
import { datastreamReads, objectReads } from '../../translators/contract/reads.ts';
import type { Request, Scenario, Step } from '../../translators/contract/scenario.ts';
import { assertPlayable } from './check.ts';
import { Replay } from './replay.ts';
import type { Target } from './target.ts';

/** What a recording of a site's own objects says of itself. */
export const SITE_READS = { existing: true, redacted: true, pids: [] };

export async function recordRead(target: Target, request: Request): Promise<Step> {
  return toStep(request, await target.send(request, collectorFor(request)), { variables: addressesOf(target.bases) });
}

const found = (step: Step | undefined, pattern: RegExp): string[] => step?.response?.body.match(pattern) ?? [];

/** Every read of an object, of its datastreams and of each version's content, as the user in the target's URL. */
export async function recordObject(target: Target, pid: string): Promise<Step[]> {
  const steps: Step[] = [];
  const record = async (requests: readonly Request[]): Promise<void> => {
    for (const request of requests) steps.push(await recordRead(target, { ...request, user: target.user }));
  };
  await record(objectReads(pid));
  const list = steps.find(({ request }) => request.path.endsWith('/datastreams?format=xml'));
  for (const id of found(list, /(?<=<datastream\s+dsid=")[^"]+/g).sort()) {
    const current = datastreamReads(pid, id, []);
    await record(current);
    const history = steps.findLast(({ request }) => request.path.endsWith('/history?format=xml'));
    await record(datastreamReads(pid, id, found(history, /(?<=<dsCreateDate>)[^<]+/g)).slice(current.length));
  }
  return steps;
}

/** The same requests under the same rules, with the answers that the target gives now. */
export async function recordScenario(target: Target, scenario: Scenario, started?: number): Promise<Scenario> {
  assertPlayable(target, scenario);
  const replay = await Replay.open(target, scenario, started);
  try {
    const steps: Step[] = [];
    for (const step of scenario.steps)
      steps.push({ ...step, response: trimmed(await replay.play(step), step.compare) });
    return { ...scenario, steps };
  } finally {
    await replay.close();
  }
}
