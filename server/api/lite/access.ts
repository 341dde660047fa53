// API-A-LITE.

import { datastreamListPage } from '../../../translators/fedora3/answers/html-pages.ts';
import { liteObjectProfile } from '../../../translators/fedora3/answers/lite-profile.ts';
import { datastreamList, type Viewpoint } from '../../../translators/fedora3/answers/profiles.ts';
import { methodList, methodListPage } from '../../../translators/fedora3/methods/documents.ts';
import { parseDate } from '../../../translators/model/dates.ts';
import { notFound, refused } from '../../../translators/model/errors.ts';
import { listDatastreams } from '../../repository/datastreams/reads.ts';
import { getDissemination, UnknownMethod } from '../../repository/methods/disseminations.ts';
import { listMethods } from '../../repository/methods/methods.ts';
import type { Answer } from '../answer.ts';
import { serveContent } from '../rest/content.ts';
import { typedAnswer } from '../rest/methods.ts';
import * as objects from '../rest/objects.ts';
import type { Exchange } from '../route.ts';
import { pageOrXml } from './conventions.ts';

function viewpointOf({ call, pid, dateTime }: Exchange): Viewpoint {
  const asOf = parseDate(dateTime);
  if (dateTime && asOf === undefined) throw refused(`"${dateTime}" is not a date such as 2020-01-31T12:00:00.000Z`);
  return { pid, baseUrl: call.baseUrl, asOf };
}

export const profile = async (exchange: Exchange): Promise<Answer> =>
  objects.profile(exchange, viewpointOf(exchange), pageOrXml, liteObjectProfile);

export async function invoke(exchange: Exchange): Promise<Answer> {
  const { call, pid, sDef, method, query } = exchange;
  const wanted = { pid, definition: sDef, method, parameters: query.firstValues() };
  try {
    return typedAnswer(await getDissemination(call, { ...wanted, asOf: viewpointOf(exchange).asOf }));
  } catch (error) {
    throw error instanceof UnknownMethod ? notFound(error.message) : error;
  }
}

/** What follows the PID is a datastream, unless it holds a colon. Then it is a date, or a definition and its method. */
export async function get(exchange: Exchange): Promise<Answer> {
  const { dsID: second, dateTime: third } = exchange;
  if (!second.includes(':')) return serveContent(exchange, viewpointOf(exchange).asOf, 302);
  if (third) return invoke({ ...exchange, sDef: second, method: third, dateTime: '' });
  return profile({ ...exchange, dateTime: second });
}

export const history = (exchange: Exchange): Promise<Answer> => objects.history(exchange, pageOrXml);

export async function datastreams(exchange: Exchange): Promise<Answer> {
  const viewpoint = viewpointOf(exchange);
  const found = await listDatastreams(exchange.call, exchange.pid, viewpoint.asOf);
  return pageOrXml(
    exchange,
    () => datastreamListPage(viewpoint, found),
    () => datastreamList(viewpoint, found),
  );
}

export async function methods(exchange: Exchange): Promise<Answer> {
  const viewpoint = viewpointOf(exchange);
  const services = await listMethods(exchange.call, exchange.pid, viewpoint.asOf);
  return pageOrXml(
    exchange,
    () => methodListPage(viewpoint, services),
    () => methodList(viewpoint, services),
  );
}
