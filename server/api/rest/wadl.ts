import { writeWadl } from '../../../translators/fedora3/answers/wadl.ts';
import { authorize } from '../../repository/authorize.ts';
import { type Answer, answer } from '../answer.ts';
import { readOpenApi } from '../openapi.ts';
import type { Exchange } from '../route.ts';

export async function wadl({ call }: Exchange): Promise<Answer> {
  await authorize(call, 'describeRepository');
  return answer('application/xml', writeWadl(await readOpenApi(), call.baseUrl));
}
