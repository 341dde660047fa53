// Runs recordings as tests, with the code of `contract check`.
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Replay } from '../../server/contract/replay.ts';
import { Target } from '../../server/contract/target.ts';
import { toScenario } from '../../translators/contract/scenario.ts';

export const readScenario = (file) => JSON.parse(readFileSync(file, 'utf8'));

/** Declares one test for each step. `baseUrl` is asked once the proxy has started. */
export function testScenario(json, baseUrl) {
  const scenario = toScenario(json);
  let replay;
  beforeAll(async () => {
    replay = await Replay.open(new Target(baseUrl(), { allowWrites: true }), scenario);
  });
  afterAll(() => replay.close());
  for (const step of scenario.steps) test(step.name, async () => expect(await replay.check(step)).toBeNull());
}
