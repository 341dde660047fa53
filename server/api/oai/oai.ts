import { respondToOai } from '../../repository/search/oai.ts';
import { type Answer, answer } from '../answer.ts';
import { formParameters } from '../request/form.ts';
import type { Exchange } from '../route.ts';

export async function oai(exchange: Exchange): Promise<Answer> {
  const parameters = await formParameters(exchange);
  return answer('text/xml;charset=UTF-8', await respondToOai(exchange.call, parameters.entries()));
}
