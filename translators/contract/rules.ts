// How the answers to a request are compared when nobody wrote rules for it. They leave out only what Fedora 3 gives in
// no set order, what changes from one asking to the next, and what a numbered difference covers.
import { bodyTextOf, queryOf, routeOf, soapReadOf } from './reads.ts';
import type { Compare, Request } from './scenario.ts';

const textIn = (names: string): string => `(?<=<(?:\\w+:)?(?:${names})>)[^<]+`;

const CONTENT = /^\/objects\/[^/]+\/datastreams\/[^/]+\/content\/?$|^\/get\/[^/]+\/[^/:]+(?:\/\d{4}-[^/]+)?\/?$/;
// What D9 covers, and an oddity that depends on the order in which Fedora 3 happened to store the datastreams.
const PROFILE = [
  '<((?:\\w+:)?dsInfoType)(?:/>|>[^<]*</\\1>)',
  '(?<=dsControlGroup>[ER]<[^>]+>\\s*<(?:\\w+:)?dsSize>)-?\\d+',
  '(?<=dsControlGroup>X<(?:(?!dsChecksum)[^])*dsLocationType>)[A-Z_]+',
];
// The look ahead spares the look behind from crossing long inline XML.
const SIZE_OF_REFERENCE =
  ' SIZE="-?\\d+"(?=[^>]*>\\s*(?:<[\\w:]*contentDigest[^>]*>\\s*)?<[\\w:]*contentLocation)' +
  '(?<=CONTROL_GROUP="[ER]"(?:(?!CONTROL_GROUP=)[^])*)';
const SESSION = textIn('token|expirationDate');
const TRIPLES = ['RDF', 'Description'];

const BY_ROUTE: readonly (readonly [RegExp, Compare])[] = [
  [/^\/(objects|search)\/?$/, { unordered: ['resultList'], mask: [SESSION] }],
  [/^\/(objects|get)\/[^/]+(\/\d{4}-[^/]+)?\/?$/, { unordered: ['objModels'] }],
  [/^\/objects\/[^/]+\/datastreams\/?$|^\/listDatastreams\//, { unordered: ['objectDatastreams'], mask: PROFILE }],
  [/^\/objects\/[^/]+\/datastreams\//, { mask: PROFILE }],
  [
    /^\/objects\/[^/]+\/methods(\/[^/]*)?$|^\/listMethods\//,
    { unordered: ['objectMethods', 'sDef'], mask: ['(?<= parmLabel=")[^"]*'] },
  ],
  [
    /^\/objects\/[^/]+\/(objectXML|export)$/,
    { unordered: ['digitalObject', 'mets', 'fileGrp', 'feed', 'entry'], mask: [SIZE_OF_REFERENCE] },
  ],
  [
    /^\/objects\/[^/]+\/validate$/,
    { unordered: ['contentModels', 'datastreamProblems', 'problems', 'datastream'], mask: [textIn('asOfDateTime')] },
  ],
  [/^\/user$/, { unordered: ['user', 'attribute'] }],
  [
    /^\/oai$/,
    {
      unordered: ['ListIdentifiers', 'ListRecords'],
      mask: [
        textIn('responseDate|earliestDatestamp'),
        ' expirationDate="[^"]*"',
        '(?<=<resumptionToken[^>]*(?<!/)>)[^<]+',
      ],
    },
  ],
];

const SOAP: Compare = {
  unordered: [
    ...['listDatastreams', 'listMethods', 'getDatastreams', 'getRelationships'].map((name) => `${name}Response`),
    ...['objModels', 'resultList'],
  ],
  mask: [SESSION, textIn('parmLabel')],
};

/** It asks for the bytes of a datastream. */
export const isContent = ({ path }: Pick<Request, 'path'>): boolean => CONTENT.test(routeOf(path) ?? '');

/** Rows and triples come in no set order unless the query gives one. */
function resultRules(request: Request, type: string): Compare {
  const query = queryOf(request.path).get('query') ?? new URLSearchParams(bodyTextOf(request)).get('query') ?? '';
  if (/\border\s+by\b/i.test(query)) return {};
  return type.includes('xml') ? { unordered: ['results', ...TRIPLES] } : { body: 'lines' };
}

/** `status` and `type` are those of Fedora 3's answer. */
export function rulesFor(request: Request, status: number, type = ''): Compare {
  const route = routeOf(request.path) ?? '';
  if (status >= 400) return {};
  if (status >= 300) return { body: 'none', skipHeaders: ['content-type'] };
  if (isContent(request)) return { body: 'exact' };
  if (type.includes('html')) return {};
  // Their boundaries and entries' dates are new each time.
  if (/^multipart\/related|zip/.test(type) && /^\/services\/|\/export$/.test(route))
    return { body: 'none', skipHeaders: ['content-type'] };
  if (/^\/(risearch|objects\/[^/]+\/relationships)\/?$/.test(route)) return resultRules(request, type);
  if (route.startsWith('/services/') && soapReadOf(request)) return SOAP;
  return BY_ROUTE.find(([pattern]) => pattern.test(route))?.[1] ?? {};
}
