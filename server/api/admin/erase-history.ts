import { badArgument } from '../../../translators/model/errors.ts';
import { toPid } from '../../../translators/model/identifiers.ts';
import { authorizeAdministrator } from '../../repository/administration/administration.ts';
import type { Answer } from '../answer.ts';
import { answer } from '../answer.ts';
import type { Exchange } from '../route.ts';
export async function eraseHistory({ call, query, services: { backend } }: Exchange): Promise<Answer> {
  await authorizeAdministrator(call, 'eraseHistory');
  const pid = query.word('pid');
  if (!pid) throw badArgument('Name the object in the parameter pid');
  const erased = await backend.objects.eraseHistory(toPid(pid));
  return answer('application/json', JSON.stringify({ pid, store: backend.name, erased }));
}
