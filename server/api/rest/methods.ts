import { methodList, methodListPage } from '../../../translators/fedora3/methods/documents.ts';
import { validationReport } from '../../../translators/fedora3/validation/report.ts';
import { getDissemination, type TypedContent } from '../../repository/methods/disseminations.ts';
import { listMethods } from '../../repository/methods/methods.ts';
import { validate as validateObject } from '../../repository/objects/validation.ts';
import { type Answer, answer } from '../answer.ts';
import type { Exchange } from '../route.ts';
import { pageOrXml, viewpointOf } from './html-or-xml.ts';

export const typedAnswer = ({ mimeType, headers, body }: TypedContent): Answer => answer(mimeType, body, 200, headers);

export async function list(exchange: Exchange): Promise<Answer> {
  const { call, pid, sDef } = exchange;
  const viewpoint = viewpointOf(exchange);
  const services = (await listMethods(call, pid, viewpoint.asOf)).filter((service) => !sDef || service.pid === sDef);
  return pageOrXml(
    exchange,
    () => methodListPage(viewpoint, services),
    () => methodList(viewpoint, services, sDef),
  );
}

export async function invoke({ call, pid, sDef, method, query }: Exchange): Promise<Answer> {
  const parameters = query.firstValues('asOfDateTime');
  const asOf = query.date('asOfDateTime');
  return typedAnswer(await getDissemination(call, { pid, definition: sDef, method, parameters, asOf }));
}

export async function validate({ call, pid, query }: Exchange): Promise<Answer> {
  return answer('text/xml', validationReport(await validateObject(call, pid, query.date('asOfDateTime'))));
}
