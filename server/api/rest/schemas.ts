import { ANSWER_SCHEMAS } from '../../../translators/fedora3/answers/schemas.ts';
import { notFound } from '../../../translators/model/errors.ts';
import { type Answer, answer } from '../answer.ts';
import type { Exchange } from '../route.ts';

export async function getSchema({ file }: Exchange): Promise<Answer> {
  const schema = ANSWER_SCHEMAS.get(file);
  if (!schema) throw notFound(`The schemas here are ${[...ANSWER_SCHEMAS.keys()].join(', ')}`);
  return answer('text/xml', schema);
}
