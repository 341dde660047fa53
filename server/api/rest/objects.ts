import { objectHistoryPage, objectProfilePage } from '../../../translators/fedora3/answers/html-pages.ts';
import {
  objectHistory,
  objectProfile,
  objectUrl,
  type Viewpoint,
} from '../../../translators/fedora3/answers/profiles.ts';
import { formatShortDate } from '../../../translators/model/dates.ts';
import { FedoraError } from '../../../translators/model/errors.ts';
import { COPYING_HEADER } from '../../common/urls.ts';
import { exportObject, getObjectXML, refuseIfRestricted } from '../../repository/objects/export.ts';
import { ingest as ingestObject } from '../../repository/objects/ingest.ts';
import { getObjectHistory, getObjectProfile, modifyObject, purgeObject } from '../../repository/objects/objects.ts';
import { type Answer, answer, documentBody, plainText } from '../answer.ts';
import { isMultipart, readPayload, requestType } from '../request/body.ts';
import type { Exchange } from '../route.ts';
import { bareAnswer, type PageOrXml, pageOrXml, viewpointOf } from './html-or-xml.ts';
import { rendered } from './rendered.ts';

const DOCUMENT_TYPE = /^(text\/xml|application\/(xml|zip))\s*(;|$)/i;

async function ingestDocument(exchange: Exchange): Promise<AsyncIterable<Buffer> | undefined> {
  const type = requestType(exchange);
  const unsupported = new FedoraError(
    'unsupportedType',
    `Ingest takes text/xml or multipart/form-data, and not ${type}`,
  );
  // Some clients label every empty POST as a form.
  const isForm = type?.startsWith('application/x-www-form-urlencoded');
  if (type && !isForm && !isMultipart(exchange) && !DOCUMENT_TYPE.test(type)) throw unsupported;
  const { content, mimeType = '' } = await readPayload(exchange);
  if (isForm && content) throw unsupported;
  return !isMultipart(exchange) || exchange.query.flag('ignoreMime') || DOCUMENT_TYPE.test(mimeType)
    ? content
    : undefined;
}

export async function ingest(exchange: Exchange): Promise<Answer> {
  const { call, query } = exchange;
  const pid = await ingestObject(call, {
    pid: exchange.pid || undefined,
    format: query.word('format'),
    logMessage: query.text('logMessage'),
    namespace: query.word('namespace'),
    label: query.text('label'),
    ownerId: query.text('ownerId'),
    state: query.word('state'),
    document: () => ingestDocument(exchange),
  });
  return bareAnswer(exchange, pid, 201, { Location: objectUrl(call.baseUrl, pid) });
}

export async function profile(
  exchange: Exchange,
  viewpoint: Viewpoint = viewpointOf(exchange),
  choose: PageOrXml = pageOrXml,
  write: typeof objectProfile = objectProfile,
): Promise<Answer> {
  const { object, models } = await getObjectProfile(exchange.call, exchange.pid, viewpoint.asOf);
  return choose(
    exchange,
    () => objectProfilePage(viewpoint, object, models),
    () =>
      write === objectProfile && viewpoint.asOf === undefined
        ? rendered(object, viewpoint.baseUrl, () => write(viewpoint, object, models))
        : write(viewpoint, object, models),
  );
}

export async function modify({ call, pid, query }: Exchange): Promise<Answer> {
  const date = await modifyObject(call, pid, {
    label: query.text('label'),
    ownerId: query.text('ownerId'),
    state: query.word('state'),
    logMessage: query.text('logMessage'),
    lastModifiedDate: query.date('lastModifiedDate'),
  });
  return plainText(formatShortDate(date));
}

export async function purge({ call, pid, query }: Exchange): Promise<Answer> {
  return plainText(formatShortDate(await purgeObject(call, pid, query.text('logMessage'))));
}

export async function history(exchange: Exchange, choose: PageOrXml = pageOrXml): Promise<Answer> {
  const { call, pid } = exchange;
  const dates = await getObjectHistory(call, pid);
  return choose(
    exchange,
    () => objectHistoryPage({ pid, baseUrl: call.baseUrl }, dates),
    () => objectHistory(pid, dates),
  );
}

export async function objectXml({ call, pid, incoming }: Exchange): Promise<Answer> {
  if (incoming.headers[COPYING_HEADER]) await refuseIfRestricted(call, pid);
  const document = await getObjectXML(call, pid);
  return answer('text/xml', typeof document === 'string' ? document : await documentBody(document));
}

export async function exportDocument({ call, pid, query }: Exchange): Promise<Answer> {
  const { mimeType, parts } = await exportObject(call, pid, query.word('format'), query.word('context'));
  return answer(mimeType, await documentBody(parts));
}
