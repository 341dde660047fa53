import {
  datastreamHistoryPage,
  datastreamListPage,
  datastreamProfilePage,
} from '../../../translators/fedora3/answers/html-pages.ts';
import {
  datastreamHistory,
  datastreamList,
  datastreamProfile,
  datastreamProfileList,
} from '../../../translators/fedora3/answers/profiles.ts';
import { splitAltIds } from '../../../translators/fedora3/foxml/read.ts';
import { NO_CHECKSUM } from '../../../translators/model/checksum.ts';
import { formatShortDate } from '../../../translators/model/dates.ts';
import { loginRequired } from '../../access/policies/enforcement.ts';
import type { DatastreamArguments, Payload } from '../../repository/datastreams/arguments.ts';
import {
  getDatastream,
  getDatastreamHistory,
  getDatastreams,
  listDatastreams,
} from '../../repository/datastreams/reads.ts';
import { purgeDatastream, putDatastream } from '../../repository/datastreams/writes.ts';
import { type Answer, answer } from '../answer.ts';
import { isMultipart, readPayload, requestType } from '../request/body.ts';
import { pathOf } from '../request/url.ts';
import type { Exchange } from '../route.ts';
import { pageOrXml, viewpointOf } from './html-or-xml.ts';
import { rendered } from './rendered.ts';

export async function list(exchange: Exchange): Promise<Answer> {
  const { call, pid, query } = exchange;
  const viewpoint = viewpointOf(exchange);
  if (query.flag('profiles')) {
    if (!call.user) throw loginRequired();
    const wanted = { asOf: viewpoint.asOf, validateChecksum: query.flag('validateChecksum') };
    return answer(
      'text/xml',
      datastreamProfileList(viewpoint, await getDatastreams(call, pid, wanted, query.word('dsState'))),
    );
  }
  const found = await listDatastreams(call, pid, viewpoint.asOf);
  return pageOrXml(
    exchange,
    () => datastreamListPage(viewpoint, found),
    () => datastreamList(viewpoint, found),
  );
}

export async function profile(exchange: Exchange): Promise<Answer> {
  const { call, pid, dsID, query } = exchange;
  const viewpoint = viewpointOf(exchange);
  const found = await getDatastream(call, pid, dsID, {
    asOf: viewpoint.asOf,
    validateChecksum: query.flag('validateChecksum'),
  });
  return pageOrXml(
    exchange,
    () => datastreamProfilePage(viewpoint, found),
    () => datastreamProfile(viewpoint, found),
  );
}

export async function history(exchange: Exchange): Promise<Answer> {
  const { call, pid, dsID } = exchange;
  const viewpoint = { pid, baseUrl: call.baseUrl };
  const found = await getDatastreamHistory(call, pid, dsID);
  return pageOrXml(
    exchange,
    () => datastreamHistoryPage(viewpoint, dsID, found),
    () =>
      rendered(found[0]?.datastream ?? found, `${pid} ${found[0]?.follows} ${call.baseUrl}`, () =>
        datastreamHistory(viewpoint, dsID, found),
      ),
  );
}

/** The arguments that POST and PUT share. */
function versionArguments(exchange: Exchange): DatastreamArguments {
  const { query } = exchange;
  const checksum = query.word('checksum');
  return {
    location: query.word('dsLocation'),
    altIds: query.all('altIDs').flatMap(splitAltIds),
    label: query.text('dsLabel'),
    versionable: query.flag('versionable'),
    state: query.word('dsState'),
    formatUri: query.text('formatURI'),
    checksumType: query.word('checksumType'),
    checksum: checksum === NO_CHECKSUM.value ? undefined : checksum,
    mimeType: query.word('mimeType'),
    declaredType: isMultipart(exchange) ? undefined : requestType(exchange),
    typed: requestType(exchange) !== undefined,
    logMessage: query.text('logMessage'),
    payload: () => readPayload(exchange),
  };
}

async function put({ call, pid, dsID }: Exchange, args: DatastreamArguments): Promise<string> {
  return datastreamProfile({ pid, baseUrl: call.baseUrl }, await putDatastream(call, pid, dsID, args));
}

export async function add(exchange: Exchange): Promise<Answer> {
  const { call, query, incoming } = exchange;
  const given = versionArguments(exchange);
  const payload = async (): Promise<Payload> => {
    const { content, mimeType } = await readPayload(exchange);
    return {
      content,
      mimeType: mimeType ?? (content && isMultipart(exchange) ? 'application/octet-stream' : undefined),
    };
  };
  const defaults = {
    controlGroup: query.word('controlGroup') ?? 'X',
    state: given.state ?? 'A',
    versionable: given.versionable ?? true,
  };
  const document = await put(exchange, { ...given, ...defaults, payload });
  // Fedora 3 leaves the PID spelled as the request had it.
  const spelled = pathOf(incoming.url).split('/').at(-3);
  return answer('text/xml', document, 201, {
    Location: `${call.baseUrl}/objects/${spelled}/datastreams/${encodeURIComponent(exchange.dsID)}`,
  });
}

export async function modify(exchange: Exchange): Promise<Answer> {
  const { query } = exchange;
  const given = versionArguments(exchange);
  const typeOnly = async (): Promise<Payload> => ({
    mimeType: isMultipart(exchange) ? undefined : requestType(exchange),
  });
  const payload = query.flag('ignoreContent') ? typeOnly : given.payload;
  return answer(
    'text/xml',
    await put(exchange, { ...given, lastModifiedDate: query.date('lastModifiedDate'), payload }),
  );
}

export async function purge({ call, pid, dsID, query }: Exchange): Promise<Answer> {
  const range = { start: query.date('startDT'), end: query.date('endDT') };
  const dates = await purgeDatastream(call, pid, dsID, range, query.text('logMessage'));
  return answer('application/json', JSON.stringify(dates.map(formatShortDate)));
}
