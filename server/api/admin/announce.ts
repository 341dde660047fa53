import { announce as announceObjects } from '../../repository/messages.ts';
import { type Answer, answer } from '../answer.ts';
import { shortBody } from '../form.ts';
import type { Exchange } from '../route.ts';

export async function announce(exchange: Exchange): Promise<Answer> {
  const { call, query } = exchange;
  const namespace = query.word('namespace');
  const pids = async (): Promise<string[] | undefined> =>
    namespace || query.flag('all') ? undefined : (await shortBody(exchange)).toString().split(/\s+/).filter(Boolean);
  return answer(
    'application/json',
    JSON.stringify({ announced: await announceObjects(call, { pids, namespace }) }),
    202,
  );
}
