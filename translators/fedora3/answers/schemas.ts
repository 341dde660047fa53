// XML schemas of the REST answers, under the file names that those give. They say what our writers write.
import { type Markup, xml } from '../../xml/escape.ts';
import { DC_ELEMENTS } from '../datastreams/dublin-core.ts';
import { SEARCH_FIELDS } from '../search/fields.ts';
import { ACCESS, DECLARATION, DEFINITIONS, MANAGEMENT } from './profiles.ts';

/** A name, then `?` or `*` as in a DTD, then a type unless it is text: `cursor?:integer`. */
const NOTATION = /^([\w-]+)([?*]?)(?::(.+))?$/;

function parse(word: string): { name: string; occurs: string; type: string } {
  const [, name = '', occurs = '', type = 'string'] = NOTATION.exec(word) ?? [];
  return { name, occurs, type: type.includes(':') ? type : `xs:${type}` };
}

const bounds = (occurs: string): Markup =>
  xml`${occurs && xml` minOccurs="0"`}${occurs === '*' ? xml` maxOccurs="unbounded"` : ''}`;

const leaves = (words: string): Markup[] =>
  words
    .split(/\s+/)
    .map(parse)
    .map(({ name, occurs, type }) => xml`<xs:element name="${name}" type="${type}"${bounds(occurs)}/>\n`);

type Children = readonly (Markup | readonly Markup[])[];

function content(attributes: string, children: Children): Markup {
  const declared = (attributes.match(/\S+/g) ?? [])
    .map(parse)
    .map(
      ({ name, occurs, type }) =>
        xml`<xs:attribute name="${name}" type="${type}" use="${occurs ? 'optional' : 'required'}"/>\n`,
    );
  return xml`${children.length > 0 ? xml`<xs:sequence>\n${children}</xs:sequence>\n` : ''}${declared}`;
}

function element(word: string, attributes: string, ...children: Children): Markup {
  const { name, occurs } = parse(word);
  return xml`<xs:element name="${name}"${bounds(occurs)}><xs:complexType>
${content(attributes, children)}</xs:complexType></xs:element>\n`;
}

const schema = (namespace: string, ...parts: Children): string =>
  xml`${DECLARATION}
<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:apim="${MANAGEMENT}"
 targetNamespace="${namespace}" elementFormDefault="qualified">
${parts}</xs:schema>\n`.text;

const PROFILE_FIELDS = `dsLabel dsVersionID dsCreateDate:dateTime dsState dsMIME dsFormatURI dsControlGroup dsSize:integer
  dsVersionable:boolean dsInfoType dsLocation dsLocationType dsChecksumType dsChecksum dsChecksumValid?:boolean dsAltID*`;
const PROFILE_TYPE = 'apim:datastreamProfileType';
const LISTING = 'pid asOfDateTime?:dateTime baseURL';
const RESULT_FIELDS = SEARCH_FIELDS.map((name) => name + (DC_ELEMENTS.includes(name) ? '*' : '?')).join(' ');

const METHOD = element(
  'method*',
  'name',
  element(
    'methodParm*',
    'parmName parmDefaultValue parmRequired:boolean parmLabel',
    element('methodParmDomain?', '', leaves('methodParmValue*')),
  ),
);

export const ANSWER_SCHEMAS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    'fedoraRepository.xsd': schema(
      ACCESS,
      element(
        'fedoraRepository',
        '',
        leaves('repositoryName repositoryBaseURL repositoryVersion'),
        element('repositoryPID', '', leaves('PID-namespaceIdentifier PID-delimiter PID-sample retainPID*')),
        element('repositoryOAI-identifier', '', leaves('OAI-namespaceIdentifier OAI-delimiter OAI-sample')),
        leaves('sampleSearch-URL sampleAccess-URL sampleOAI-URL adminEmail*'),
      ),
    ),
    'getNextPIDInfo.xsd': schema(MANAGEMENT, element('pidList', '', leaves('pid*'))),
    'objectProfile.xsd': schema(
      ACCESS,
      element(
        'objectProfile',
        'pid dateTime?:dateTime',
        leaves('objLabel objOwnerId'),
        element('objModels', '', leaves('model*')),
        leaves('objCreateDate:dateTime objLastModDate:dateTime objDissIndexViewURL objItemIndexViewURL objState?'),
      ),
    ),
    'fedoraObjectHistory.xsd': schema(
      ACCESS,
      element('fedoraObjectHistory', 'pid', leaves('objectChangeDate*:dateTime')),
    ),
    'datastreamProfile.xsd': schema(
      MANAGEMENT,
      leaves(`datastreamProfile:${PROFILE_TYPE}`),
      xml`<xs:complexType name="datastreamProfileType">
${content('pid dsID dateTime?:dateTime', leaves(PROFILE_FIELDS))}</xs:complexType>\n`,
    ),
    'datastreamHistory.xsd': schema(
      MANAGEMENT,
      xml`<xs:include schemaLocation="datastreamProfile.xsd"/>\n`,
      element('datastreamHistory', 'pid dsID', leaves(`datastreamProfile*:${PROFILE_TYPE}`)),
    ),
    'listDatastreams.xsd': schema(
      ACCESS,
      xml`<xs:import namespace="${MANAGEMENT}" schemaLocation="datastreamProfile.xsd"/>\n`,
      element(
        'objectDatastreams',
        LISTING,
        element('datastream*', 'dsid label mimeType'),
        leaves(`datastreamProfile*:${PROFILE_TYPE}`),
      ),
    ),
    'listMethods.xsd': schema(ACCESS, element('objectMethods', `${LISTING} sDef?`, element('sDef*', 'pid', METHOD))),
    'findObjects.xsd': schema(
      `${DEFINITIONS}types/`,
      element(
        'result',
        '',
        element('listSession?', '', leaves('token? cursor?:integer expirationDate?:dateTime')),
        element('resultList', '', element('objectFields*', '', leaves(RESULT_FIELDS))),
      ),
    ),
    'validation.xsd': schema(
      MANAGEMENT,
      element(
        'validation',
        'pid valid:boolean',
        leaves('asOfDateTime?:dateTime'),
        element('contentModels', '', leaves('model*')),
        element('problems', '', leaves('problem*')),
        element('datastreamProblems', '', element('datastream*', 'datastreamID', leaves('problem*'))),
      ),
    ),
  }),
);
