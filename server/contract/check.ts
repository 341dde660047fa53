import type { Outcome } from '../../translators/contract/junit.ts';
import { isRead } from '../../translators/contract/reads.ts';
import type { Scenario } from '../../translators/contract/scenario.ts';
import { messageOf } from '../../translators/model/errors.ts';
import { Replay } from './replay.ts';
import type { Target } from './target.ts';

/** Fails if the scenario cannot be played whole, so that none is begun and left. */
export function assertPlayable(target: Target, { pids, steps }: Scenario): void {
  const write = steps.find(({ request }) => !isRead(request));
  if (!target.allowWrites && (write || pids.length > 0)) {
    const what = write ? `its step "${write.name}" may write` : `it purges ${pids[0]}`;
    throw new Error(`${what}. Nothing was sent. If this server may be changed, add --allow-writes`);
  }
  const stranger = steps.find(({ request }) => !target.knows(request.user))?.request.user;
  if (stranger) throw new Error(`it has requests by ${stranger}. Add --login ${stranger}:PASSWORD`);
}

/** A request that fails counts as a difference, and stops nothing. */
export async function checkScenario(target: Target, scenario: Scenario, started?: number): Promise<Outcome[]> {
  assertPlayable(target, scenario);
  const replay = await Replay.open(target, scenario, started);
  const outcomes: Outcome[] = [];
  for (const step of scenario.steps) {
    const start = performance.now();
    const difference = await replay.check(step).catch((error) => `failed: ${messageOf(error)}`);
    outcomes.push({ name: step.name, difference, seconds: (performance.now() - start) / 1000 });
  }
  await replay.close();
  return outcomes;
}
