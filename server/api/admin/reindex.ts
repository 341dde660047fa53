import { getReindexStatus, startReindex } from '../../repository/administration/administration.ts';
import { type Answer, answer } from '../answer.ts';
import type { Exchange } from '../route.ts';

export async function reindex({ call }: Exchange): Promise<Answer> {
  return answer('application/json', JSON.stringify(await startReindex(call)), 202);
}

export async function reindexStatus({ call }: Exchange): Promise<Answer> {
  return answer('application/json', JSON.stringify(await getReindexStatus(call)));
}
