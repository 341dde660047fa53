// The four SOAP endpoints and their descriptions.

import { randomUUID } from 'node:crypto';
import { ENDPOINTS, type Endpoint } from '../../../translators/fedora3/soap/contract.ts';
import { readSoapRequest } from '../../../translators/fedora3/soap/request.ts';
import {
  asMtomMessage,
  asPlainMessage,
  faultEnvelope,
  mtomType,
  responseEnvelope,
} from '../../../translators/fedora3/soap/response.ts';
import { serviceIndex, writeWsdl, wsdlIndex } from '../../../translators/fedora3/soap/wsdl.ts';
import { type FedoraError, refused } from '../../../translators/model/errors.ts';
import { authorize } from '../../repository/authorize.ts';
import type { Call } from '../../repository/call.ts';
import { type Answer, answer, documentBody } from '../answer.ts';
import { passSoap } from '../pass-through/pass-through.ts';
import type { Exchange, Route } from '../route.ts';
import { ACCESS_HANDLERS } from './access.ts';
import type { Handler } from './handler.ts';
import { MANAGEMENT_HANDLERS } from './management.ts';
import { readMessage } from './mtom.ts';

const XML = 'text/xml;charset=UTF-8';
const HANDLERS: Record<string, Handler> = { ...ACCESS_HANDLERS, ...MANAGEMENT_HANDLERS };

const fault = (failure: FedoraError): Answer => answer(XML, faultEnvelope(failure), 500);

async function perform(endpoint: Endpoint, exchange: Exchange): Promise<Answer> {
  const { call } = exchange;
  const { envelope, charset, attachments } = await readMessage(exchange);
  const { operation, args } = await readSoapRequest(endpoint, envelope, attachments, () => call.spool.sink(), charset);
  exchange.trace.operation = `soap:${operation}`;
  const own = async (call: Call): Promise<Answer> =>
    answerOf(endpoint, responseEnvelope(endpoint, operation, await HANDLERS[operation]?.(call, args)));
  return exchange.services.cutover?.live ? passSoap(exchange, endpoint, { operation, args }, own, fault) : own(call);
}

async function answerOf(endpoint: Endpoint, response: ReturnType<typeof responseEnvelope>): Promise<Answer> {
  if (!endpoint.mtom) return answer(XML, await documentBody(asPlainMessage(response)));
  const boundary = `uuid:${randomUUID()}`;
  return answer(mtomType(boundary), await documentBody(asMtomMessage(response, boundary)));
}

export const SOAP_ROUTES: readonly Route[] = ENDPOINTS.flatMap((endpoint): Route[] => {
  const [path, name] = [`/fedora/services/${endpoint.name}`, endpoint.name];
  const describe = async ({ call }: Exchange): Promise<Answer> => answer(XML, writeWsdl(endpoint, call.baseUrl));
  return [
    { method: 'GET', path, operation: `${name}Wsdl`, login: false, handle: describe },
    {
      method: 'POST',
      path,
      operation: `${name}Soap`,
      protocol: 'soap',
      login: true,
      handle: (exchange) => perform(endpoint, exchange),
      fault,
    },
  ];
});

export async function listServices({ call }: Exchange): Promise<Answer> {
  await authorize(call, 'describeRepository');
  return answer('text/html;charset=UTF-8', serviceIndex(call.baseUrl));
}

export async function wsdl({ call, query }: Exchange): Promise<Answer> {
  const asked = query.word('api')?.toUpperCase();
  if (!asked) return answer('text/html;charset=UTF-8', wsdlIndex(call.baseUrl));
  const endpoint = ENDPOINTS.find(({ api }) => api === asked);
  if (!endpoint) throw refused('Give api=API-A or api=API-M');
  return answer(XML, writeWsdl(endpoint, call.baseUrl));
}
