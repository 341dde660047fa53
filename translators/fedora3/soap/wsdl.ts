// The WSDL of an endpoint, whole in one document. Services, ports and actions have Fedora 3's names.

import { type Markup, xml } from '../../xml/escape.ts';
import { link, page } from '../pages.ts';
import { DECLARATION, DEFINITIONS } from '../profiles.ts';
import { type Endpoint, type Field, TYPES } from './contract.ts';

const OCCURS = { '': undefined, '?': xml` minOccurs="0"`, '*': xml` minOccurs="0" maxOccurs="unbounded"` };

function declaration({ name, type, occurs, isAttribute }: Field): Markup {
  const named = xml`name="${name}" type="${`${TYPES.has(type) ? 'tns' : 'xsd'}:${type}`}"`;
  if (isAttribute) return xml`<xsd:attribute ${named}/>`;
  const nillable = occurs !== '*' && type !== 'boolean' && type !== 'long' ? xml` nillable="true"` : undefined;
  return xml`\n  <xsd:element ${named}${OCCURS[occurs]}${nillable}/>`;
}

function members(fields: readonly Field[]): Markup {
  const of = (attributes: boolean): Markup[] =>
    fields.filter((field) => field.isAttribute === attributes).map(declaration);
  return xml`<xsd:sequence>${of(false)}\n</xsd:sequence>${of(true)}`;
}

export function writeWsdl({ name, api, mtom, namespace, operations }: Endpoint, baseUrl: string): string {
  const title = `Fedora-${api}${mtom ? '-MTOM' : ''}`;
  const actions = mtom ? namespace : `${DEFINITIONS}api/`;
  const each = (write: (operation: string) => Markup): Markup[] => [...operations.keys()].map(write);
  const element = (tag: string, fields: readonly Field[]): Markup =>
    xml`<xsd:element name="${tag}"><xsd:complexType>${members(fields)}</xsd:complexType></xsd:element>\n`;
  const elements = [...operations].map(([tag, { input, output }]) => [
    element(tag, input),
    element(`${tag}Response`, output),
  ]);
  const types = [...TYPES].map(
    ([type, fields]) => xml`<xsd:complexType name="${type}">${members(fields)}</xsd:complexType>\n`,
  );
  const messages = each(
    (
      operation,
    ) => xml`<message name="${operation}Request"><part name="parameters" element="tns:${operation}"/></message>
<message name="${operation}Response"><part name="parameters" element="tns:${operation}Response"/></message>\n`,
  );
  const calls = each(
    (operation) =>
      xml`  <operation name="${operation}"><input message="tns:${operation}Request"/><output message="tns:${operation}Response"/></operation>\n`,
  );
  const bound = each(
    (
      operation,
    ) => xml`  <operation name="${operation}"><soap:operation soapAction="${`${actions}#${operation}`}" style="document"/>
    <input><soap:body use="literal"/></input><output><soap:body use="literal"/></output></operation>\n`,
  );
  const ports = ['Port-SOAPHTTP', 'Service-HTTP-Port'].map(
    (port) => xml`  <port name="${title}-${port}" binding="tns:${title}-Binding-SOAPHTTP">
    <soap:address location="${`${baseUrl}/services/${name}`}"/></port>\n`,
  );
  return xml`${DECLARATION}
<definitions name="${title}-WSDL" targetNamespace="${namespace}" xmlns:tns="${namespace}"
  xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap/"
  xmlns:xsd="http://www.w3.org/2001/XMLSchema">
<types><xsd:schema targetNamespace="${namespace}">
${elements}${types}</xsd:schema></types>
${messages}<portType name="${title}">
${calls}</portType>
<binding name="${title}-Binding-SOAPHTTP" type="tns:${title}">
  <soap:binding style="document" transport="http://schemas.xmlsoap.org/soap/http"/>
${bound}</binding>
<service name="${title}-Service">
${ports}</service>
</definitions>\n`.text;
}

export function wsdlIndex(baseUrl: string): string {
  const items = ['API-A', 'API-M'].map((api) => xml`<li>${link(`${baseUrl}/wsdl?api=${api}`, api)}</li>`);
  return page('WSDL Index', xml`<ul>${items}</ul>`);
}
