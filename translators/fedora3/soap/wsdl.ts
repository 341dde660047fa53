// The WSDL of an endpoint, whole in one document. Services, ports and actions have Fedora 3's names.
import { buildDocument, type Tag, tag } from '../../xml/builder.ts';
import { xml } from '../../xml/escape.ts';
import { link, page } from '../answers/html-pages.ts';
import { DEFINITIONS } from '../answers/profiles.ts';
import { ENDPOINTS, type Endpoint, type Field, TYPES } from './contract.ts';

const OCCURS = { '': {}, '?': { minOccurs: 0 }, '*': { minOccurs: 0, maxOccurs: 'unbounded' } };

function declaration({ name, type, occurs, isAttribute }: Field): Tag {
  const named = { name, type: `${TYPES.has(type) ? 'tns' : 'xsd'}:${type}` };
  if (isAttribute) return tag('xsd:attribute', named);
  const nillable = (occurs !== '*' && type !== 'boolean' && type !== 'long') || undefined;
  return tag('xsd:element', { ...named, ...OCCURS[occurs], nillable });
}

function complexType(fields: readonly Field[], name?: string): Tag {
  const of = (attributes: boolean): Tag[] =>
    fields.filter((field) => field.isAttribute === attributes).map(declaration);
  return tag('xsd:complexType', { name }, tag('xsd:sequence', {}, of(false)), of(true));
}

function schema({ namespace, operations }: Endpoint): Tag {
  const elements = [...operations].flatMap(([name, { input, output }]) => [
    tag('xsd:element', { name }, complexType(input)),
    tag('xsd:element', { name: `${name}Response` }, complexType(output)),
  ]);
  const types = [...TYPES].map(([name, fields]) => complexType(fields, name));
  return tag('xsd:schema', { targetNamespace: namespace }, elements, types);
}

const message = (name: string, element: string): Tag =>
  tag('message', { name }, tag('part', { name: 'parameters', element: `tns:${element}` }));

export function writeWsdl(endpoint: Endpoint, baseUrl: string): string {
  const { api, mtom, namespace } = endpoint;
  const title = `Fedora-${api}${mtom ? '-MTOM' : ''}`;
  const [names, binding] = [[...endpoint.operations.keys()], `${title}-Binding-SOAPHTTP`];
  const actions = mtom ? namespace : `${DEFINITIONS}api/`;
  const messages = names.flatMap((name) => [
    message(`${name}Request`, name),
    message(`${name}Response`, `${name}Response`),
  ]);
  const calls = names.map((name) =>
    tag(
      'operation',
      { name },
      tag('input', { message: `tns:${name}Request` }),
      tag('output', { message: `tns:${name}Response` }),
    ),
  );
  const bodies = ['input', 'output'].map((direction) => tag(direction, {}, tag('soap:body', { use: 'literal' })));
  const bound = names.map((name) =>
    tag('operation', { name }, tag('soap:operation', { soapAction: `${actions}#${name}`, style: 'document' }), bodies),
  );
  const address = tag('soap:address', { location: `${baseUrl}/services/${endpoint.name}` });
  const ports = ['Port-SOAPHTTP', 'Service-HTTP-Port'].map((port) =>
    tag('port', { name: `${title}-${port}`, binding: `tns:${binding}` }, address),
  );
  const root = {
    name: `${title}-WSDL`,
    targetNamespace: namespace,
    xmlns: 'http://schemas.xmlsoap.org/wsdl/',
    'xmlns:tns': namespace,
    'xmlns:soap': 'http://schemas.xmlsoap.org/wsdl/soap/',
    'xmlns:xsd': 'http://www.w3.org/2001/XMLSchema',
  };
  const transport = tag('soap:binding', { style: 'document', transport: 'http://schemas.xmlsoap.org/soap/http' });
  return buildDocument(
    tag(
      'definitions',
      root,
      tag('types', {}, schema(endpoint)),
      messages,
      tag('portType', { name: title }, calls),
      tag('binding', { name: binding, type: `tns:${title}` }, transport, bound),
      tag('service', { name: `${title}-Service` }, ports),
    ),
  );
}

export function wsdlIndex(baseUrl: string): string {
  const items = ['API-A', 'API-M'].map((api) => xml`<li>${link(`${baseUrl}/wsdl?api=${api}`, api)}</li>`);
  return page('WSDL Index', xml`<ul>${items}</ul>`);
}

export function serviceIndex(baseUrl: string): string {
  const items = ENDPOINTS.map(({ name }) => xml`<li>${link(`${baseUrl}/services/${name}?wsdl`, name)}</li>`);
  return page('SOAP services', xml`<ul>${items}</ul>`);
}
