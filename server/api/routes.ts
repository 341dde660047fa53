// Every route that the proxy answers. A test holds this table and the OpenAPI description together.

import { announce } from './admin/announce.ts';
import { migrate, verify } from './admin/cutover.ts';
import { eraseHistory } from './admin/erase-history.ts';
import { alive, getMetrics, getOpenApi, ready } from './admin/health.ts';
import { reindex, reindexStatus } from './admin/reindex.ts';
import { status } from './admin/status.ts';
import { searchFailureAnswer } from './error-answers.ts';
import * as liteAccess from './lite/access.ts';
import { lite, orByForm } from './lite/conventions.ts';
import * as liteManagement from './lite/management.ts';
import { resolveMethodForm } from './lite/parameter-resolver.ts';
import { serverControl } from './lite/server-control.ts';
import { oai } from './oai/oai.ts';
import { getDatastreamDissemination } from './rest/content.ts';
import * as datastreams from './rest/datastreams.ts';
import * as methods from './rest/methods.ts';
import * as objects from './rest/objects.ts';
import { events } from './rest/premis-events.ts';
import * as relationships from './rest/relationships.ts';
import * as repository from './rest/repository.ts';
import { getSchema } from './rest/schemas.ts';
import * as search from './rest/search.ts';
import { wadl } from './rest/wadl.ts';
import { risearch } from './risearch/risearch.ts';
import { sparql } from './risearch/sparql.ts';
import type { Route } from './route.ts';
import { listServices, SOAP_ROUTES, wsdl } from './soap/endpoints.ts';

const OBJECT = '/fedora/objects/{pid}';
const DATASTREAM = `${OBJECT}/datastreams/{dsID}`;

const route =
  (login: boolean) =>
  (method: Route['method'], path: string, operation: string, handle: Route['handle']): Route => ({
    method,
    path,
    operation,
    login,
    handle,
  });
const open = route(false);
const login = route(true);
const searching = (given: Route): Route => ({ ...given, fault: searchFailureAnswer });

export const ROUTES: readonly Route[] = [
  lite(open('GET', '/fedora/index.html', 'startPage', repository.startPage)),
  ...orByForm(lite(open('GET', '/fedora/describe', 'describeRepository', repository.describe), 'xml')),
  ...orByForm(login('GET', '/fedora/user', 'getUser', repository.user)),
  open('GET', '/fedora/objects/application.wadl', 'wadl', wadl),
  login('POST', '/fedora/upload', 'upload', repository.upload),
  login('POST', '/fedora/objects/nextPID', 'getNextPID', repository.nextPID),

  login('POST', '/fedora/objects/new', 'ingestNew', objects.ingest),
  login('POST', OBJECT, 'ingest', objects.ingest),
  open('GET', OBJECT, 'getObjectProfile', objects.profile),
  login('PUT', OBJECT, 'modifyObject', objects.modify),
  login('DELETE', OBJECT, 'purgeObject', objects.purge),
  open('GET', `${OBJECT}/versions`, 'getObjectHistory', objects.history),
  login('GET', `${OBJECT}/objectXML`, 'getObjectXML', objects.objectXml),
  login('GET', `${OBJECT}/export`, 'export', objects.exportDocument),

  open('GET', `${OBJECT}/datastreams`, 'listDatastreams', datastreams.list),
  login('GET', DATASTREAM, 'getDatastream', datastreams.profile),
  login('POST', DATASTREAM, 'addDatastream', datastreams.add),
  login('PUT', DATASTREAM, 'modifyDatastream', datastreams.modify),
  login('DELETE', DATASTREAM, 'purgeDatastream', datastreams.purge),
  login('GET', `${DATASTREAM}/history`, 'getDatastreamHistory', datastreams.history),
  open('GET', `${DATASTREAM}/content`, 'getDatastreamDissemination', getDatastreamDissemination),

  open('GET', `${OBJECT}/methods`, 'listMethods', methods.list),
  open('GET', `${OBJECT}/methods/{sDef}`, 'listServiceMethods', methods.list),
  open('GET', `${OBJECT}/methods/{sDef}/{method}`, 'getDissemination', methods.invoke),
  login('GET', `${OBJECT}/validate`, 'validate', methods.validate),

  ...[
    lite(open('GET', '/fedora/get/{pid}', 'liteProfile', liteAccess.profile), 'xml'),
    lite(open('GET', '/fedora/get/{pid}/{dsID}', 'getContent', liteAccess.get), 'xml'),
    lite(open('GET', '/fedora/get/{pid}/{dsID}/{dateTime}', 'getDatedContent', liteAccess.get)),
    lite(open('GET', '/fedora/get/{pid}/{sDef}/{method}/{dateTime}', 'liteDatedDissemination', liteAccess.invoke)),
    lite(open('GET', '/fedora/getObjectHistory/{pid}', 'liteHistory', liteAccess.history), 'xml'),
    lite(open('GET', '/fedora/listDatastreams/{pid}', 'liteDatastreams', liteAccess.datastreams)),
    lite(open('GET', '/fedora/listDatastreams/{pid}/{dateTime}', 'liteDatedDatastreams', liteAccess.datastreams)),
    lite(open('GET', '/fedora/listMethods/{pid}', 'liteMethods', liteAccess.methods)),
    lite(open('GET', '/fedora/listMethods/{pid}/{dateTime}', 'liteDatedMethods', liteAccess.methods)),
    lite(open('GET', '/fedora/getAccessParmResolver', 'resolveMethodForm', resolveMethodForm)),
    lite(
      login('GET', '/fedora/management/getNextPID', 'liteNextPID', liteManagement.nextPID),
      'xml',
      'numPIDs',
      'namespace',
    ),
  ].flatMap(orByForm),
  lite(login('POST', '/fedora/management/upload', 'liteUpload', liteManagement.upload)),
  lite(login('GET', '/fedora/management/upload', 'liteUploadHint', liteManagement.uploadHint)),
  lite(login('GET', '/fedora/management/control', 'serverControl', serverControl)),

  ...SOAP_ROUTES,
  lite(open('GET', '/fedora/services', 'listServices', listServices)),
  open('GET', '/fedora/wsdl', 'wsdl', wsdl),
  open('GET', '/fedora/schema/{file}', 'getSchema', getSchema),

  login('GET', `${OBJECT}/relationships`, 'getRelationships', relationships.list),
  login('POST', `${OBJECT}/relationships/new`, 'addRelationship', relationships.add),
  login('DELETE', `${OBJECT}/relationships`, 'purgeRelationship', relationships.purge),

  open('GET', '/fedora/objects', 'findObjects', search.find),
  lite(open('GET', '/fedora/search', 'search', search.findLite)),
  lite(login('POST', '/fedora/search', 'searchByForm', search.findLite)),
  searching(open('GET', '/fedora/risearch', 'risearch', risearch)),
  searching(login('POST', '/fedora/risearch', 'risearchByForm', risearch)),
  open('GET', '/fedora/sparql', 'sparql', sparql),
  open('POST', '/fedora/sparql', 'sparqlByPost', sparql),
  searching(open('GET', '/fedora/oai', 'oai', oai)),
  searching(open('POST', '/fedora/oai', 'oaiByForm', oai)),

  login('GET', `${OBJECT}/events`, 'getEvents', events),
  login('GET', '/fedora/admin/status', 'getStatus', status),
  login('POST', '/fedora/admin/migrate', 'migrate', migrate),
  login('POST', '/fedora/admin/verify', 'verify', verify),
  login('POST', '/fedora/admin/announce', 'announce', announce),
  login('POST', '/fedora/admin/erase-history', 'eraseHistory', eraseHistory),
  login('POST', '/fedora/admin/reindex', 'reindex', reindex),
  login('GET', '/fedora/admin/reindex', 'getReindexStatus', reindexStatus),
  open('GET', '/healthz', 'alive', alive),
  open('GET', '/readyz', 'ready', ready),
  open('GET', '/metrics', 'getMetrics', getMetrics),
  open('GET', '/openapi.json', 'getOpenApi', getOpenApi),
];
