// API-A and API-M as tables. Requests are read, answers are written and the WSDL is generated from them.
// A field is `name` or `name:type`, a string by default. `?` makes it optional, `*` repeated, and `@` an attribute.
import { DC_ELEMENTS } from '../datastreams/dublin-core.ts';

export interface Field {
  readonly name: string;
  readonly type: string;
  readonly occurs: '' | '?' | '*';
  readonly isAttribute: boolean;
}

export interface Signature {
  readonly input: readonly Field[];
  readonly output: readonly Field[];
}

function fields(text: string): Field[] {
  return [...text.matchAll(/(@?)(\w+)(?::(\w+))?([?*]?)/g)].map(([, at, name = '', type = 'string', occurs]) => ({
    name,
    type,
    occurs: occurs as Field['occurs'],
    isAttribute: at === '@',
  }));
}

const signature = (input: string, output: string): Signature => ({ input: fields(input), output: fields(output) });

const TYPE_FIELDS = {
  ArrayOfString: 'item*',
  Condition: 'property operator value',
  Conditions: 'condition:Condition*',
  Datastream: `controlGroup ID versionID altIDs:ArrayOfString label versionable:boolean MIMEType formatURI createDate
    size:long state location checksumType checksum`,
  DatastreamDef: 'ID label MIMEType',
  datastreamProblem: 'datastreamID problem*',
  DatastreamProblems: 'datastream:datastreamProblem*',
  FieldSearchQuery: 'conditions:Conditions? terms?',
  FieldSearchResult: 'listSession:ListSession? resultList:ResultList',
  Header: 'property:Property*',
  ListSession: 'token cursor:nonNegativeInteger? completeListSize:nonNegativeInteger? expirationDate?',
  MethodParmDef: `parmName parmType parmDefaultValue parmDomainValues:ArrayOfString parmRequired:boolean parmLabel
    parmPassBy PASS_BY_REF PASS_BY_VALUE DATASTREAM_INPUT USER_INPUT DEFAULT_INPUT`,
  MethodParmDefs: 'methodParmDef:MethodParmDef*',
  MIMETypedStream: 'MIMEType stream:base64Binary header:Header',
  Models: 'model*',
  ObjectFields: `pid? label? state? ownerId? cDate? mDate? dcmDate? ${DC_ELEMENTS.join('* ')}*`,
  ObjectMethodsDef: 'PID serviceDefinitionPID methodName methodParmDefs:MethodParmDefs asOfDate',
  ObjectProfile: 'pid objLabel objModels:Models objCreateDate objLastModDate objDissIndexViewURL objItemIndexViewURL',
  Parameters: 'parameter:Property*',
  Problems: 'problem*',
  Property: 'name value',
  RelationshipTuple: 'subject predicate object isLiteral:boolean datatype',
  RepositoryInfo: `repositoryName repositoryVersion repositoryBaseURL repositoryPIDNamespace defaultExportFormat
    OAINamespace adminEmailList:ArrayOfString samplePID sampleOAIIdentifier sampleSearchURL sampleAccessURL
    sampleOAIURL retainPIDs:ArrayOfString`,
  ResultList: 'objectFields:ObjectFields*',
  Validation: `asOfDateTime:dateTime objModels:Models objProblems:Problems datastreamProblems:DatastreamProblems
    @pid @valid:boolean`,
};

/** A type that is not here is one of XML Schema's. */
export const TYPES: ReadonlyMap<string, readonly Field[]> = new Map(
  Object.entries(TYPE_FIELDS).map(([name, text]) => [name, fields(text)]),
);

const CONTENT = 'dissemination:MIMETypedStream';
const FOUND = 'result:FieldSearchResult';

export const API_A = {
  describeRepository: signature('', 'repositoryInfo:RepositoryInfo'),
  getObjectProfile: signature('pid asOfDateTime?', 'objectProfile:ObjectProfile'),
  getObjectHistory: signature('pid', 'modifiedDate*'),
  listDatastreams: signature('pid asOfDateTime?', 'datastreamDef:DatastreamDef*'),
  listMethods: signature('pid asOfDateTime?', 'objectMethod:ObjectMethodsDef*'),
  getDatastreamDissemination: signature('pid dsID asOfDateTime?', CONTENT),
  getDissemination: signature('pid serviceDefinitionPid methodName parameters:Parameters? asOfDateTime?', CONTENT),
  findObjects: signature('resultFields:ArrayOfString maxResults:nonNegativeInteger? query:FieldSearchQuery', FOUND),
  resumeFindObjects: signature('sessionToken', FOUND),
} as const;

const VERSION = 'pid dsID altIDs:ArrayOfString? dsLabel? MIMEType? formatURI?';
const CHANGE = 'checksumType? checksum? logMessage?';
const RELATIONSHIP = 'pid relationship object? isLiteral:boolean? datatype?';

export const API_M = {
  getNextPID: signature('numPIDs:nonNegativeInteger? pidNamespace?', 'pid*'),
  ingest: signature('objectXML:base64Binary format? logMessage?', 'objectPID'),
  modifyObject: signature('pid state? label? ownerId? logMessage?', 'modifiedDate'),
  getObjectXML: signature('pid', 'objectXML:base64Binary'),
  export: signature('pid format? context?', 'objectXML:base64Binary'),
  purgeObject: signature('pid logMessage? force:boolean?', 'purgedDate'),
  validate: signature('pid asOfDateTime?', 'validation:Validation'),
  addDatastream: signature(
    `pid dsID? altIDs:ArrayOfString? dsLabel? versionable:boolean? MIMEType? formatURI? dsLocation controlGroup dsState
    ${CHANGE}`,
    'datastreamID',
  ),
  modifyDatastreamByReference: signature(`${VERSION} dsLocation? ${CHANGE} force:boolean?`, 'modifiedDate'),
  modifyDatastreamByValue: signature(`${VERSION} dsContent:base64Binary? ${CHANGE} force:boolean?`, 'modifiedDate'),
  setDatastreamState: signature('pid dsID dsState logMessage?', 'modifiedDate'),
  setDatastreamVersionable: signature('pid dsID versionable:boolean logMessage?', 'modifiedDate'),
  compareDatastreamChecksum: signature('pid dsID versionDate?', 'checksum'),
  getDatastream: signature('pid dsID asOfDateTime?', 'datastream:Datastream?'),
  getDatastreams: signature('pid asOfDateTime? dsState?', 'datastream:Datastream*'),
  getDatastreamHistory: signature('pid dsID', 'datastream:Datastream*'),
  purgeDatastream: signature('pid dsID startDT? endDT? logMessage? force:boolean?', 'purgedVersionDate*'),
  getRelationships: signature('pid relationship?', 'relationships:RelationshipTuple*'),
  addRelationship: signature(RELATIONSHIP, 'added:boolean'),
  purgeRelationship: signature(RELATIONSHIP, 'purged:boolean'),
} as const;

export interface Endpoint {
  /** The last part of its URL. */
  readonly name: string;
  readonly api: 'API-A' | 'API-M';
  readonly mtom: boolean;
  readonly namespace: string;
  readonly operations: ReadonlyMap<string, Signature>;
}

export const ENVELOPE = 'http://schemas.xmlsoap.org/soap/envelope/';
export const XOP = 'http://www.w3.org/2004/08/xop/include';

const endpoint = (name: string, api: Endpoint['api'], mtom: boolean): Endpoint => ({
  name,
  api,
  mtom,
  namespace: mtom
    ? 'http://fedora-commons.org/2011/07/definitions/types/'
    : 'http://www.fedora.info/definitions/1/0/types/',
  operations: new Map(Object.entries(api === 'API-A' ? API_A : API_M)),
});

export const ENDPOINTS: readonly Endpoint[] = [
  endpoint('access', 'API-A', false),
  endpoint('management', 'API-M', false),
  endpoint('accessMTOM', 'API-A', true),
  endpoint('managementMTOM', 'API-M', true),
];

export const isSoapRead = (operation: string): boolean =>
  Object.hasOwn(API_A, operation) || /^(get(?!NextPID)|export|validate|compare)/.test(operation);
