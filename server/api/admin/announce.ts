import { readPidList } from '../../../translators/fedora3/search/pid-list.ts';
import { announce as announceObjects } from '../../repository/administration/announce.ts';
import { type Answer, answer } from '../answer.ts';
import { shortBody } from '../request/form.ts';
import type { Exchange } from '../route.ts';

export async function announce(exchange: Exchange): Promise<Answer> {
  const { call, query } = exchange;
  const namespace = query.word('namespace');
  const pids = async (): Promise<string[] | undefined> =>
    namespace || query.flag('all') ? undefined : readPidList(await shortBody(exchange));
  return answer(
    'application/json',
    JSON.stringify({ announced: await announceObjects(call, { pids, namespace }) }),
    202,
  );
}
