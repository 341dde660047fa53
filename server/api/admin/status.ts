import { authorizeAdministrator } from '../../repository/administration/administration.ts';
import { type Answer, answer } from '../answer.ts';
import type { Exchange } from '../route.ts';
import { CONTENT_POLICY, statusPage } from '../status/page.ts';
import { statusOf } from '../status/status.ts';

export async function status({ call, services, query }: Exchange): Promise<Answer> {
  await authorizeAdministrator(call, 'status');
  const found = await statusOf(call.repository, services, query.word('pid')?.trim());
  const headers = { 'Cache-Control': 'no-store', 'Content-Security-Policy': CONTENT_POLICY };
  if (query.word('format') === 'json') return answer('application/json', JSON.stringify(found), 200, headers);
  return answer('text/html;charset=UTF-8', statusPage(found), 200, headers);
}
