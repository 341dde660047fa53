// The XML answers that are about no one object.
import { xml } from '../../xml/escape.ts';
import { ACCESS, DECLARATION, MANAGEMENT, schemaAttributes } from './profiles.ts';

export const FEDORA_VERSION = '3.8.1';

export interface RepositoryInfo {
  readonly name: string;
  readonly baseUrl: string;
  readonly pidNamespace: string;
  readonly retainPids: readonly string[];
  readonly oaiDomain: string;
  readonly adminEmails: readonly string[];
}

export function repositoryDescription(info: RepositoryInfo): string {
  const { name, baseUrl, pidNamespace, oaiDomain, adminEmails } = info;
  const retained = info.retainPids.map((namespace) => xml`    <retainPID>${namespace}</retainPID>`);
  const parts = [
    xml`${DECLARATION}<fedoraRepository xmlns="${ACCESS}" ${schemaAttributes(ACCESS, 'fedoraRepository.xsd')}>`,
    xml`<repositoryName>${name}</repositoryName><repositoryBaseURL>${baseUrl}</repositoryBaseURL>`,
    xml`<repositoryVersion>${FEDORA_VERSION}</repositoryVersion><repositoryPID>`,
    xml`    <PID-namespaceIdentifier>${pidNamespace}</PID-namespaceIdentifier>    <PID-delimiter>:</PID-delimiter>`,
    xml`    <PID-sample>${pidNamespace}:100</PID-sample>${retained}</repositoryPID>`,
    xml`<repositoryOAI-identifier>    <OAI-namespaceIdentifier>${oaiDomain}</OAI-namespaceIdentifier>`,
    xml`    <OAI-delimiter>:</OAI-delimiter>    <OAI-sample>oai:${oaiDomain}:${pidNamespace}:100</OAI-sample>`,
    xml`</repositoryOAI-identifier><sampleSearch-URL>${baseUrl}/objects</sampleSearch-URL>`,
    xml`<sampleAccess-URL>${baseUrl}/objects/demo:5</sampleAccess-URL>`,
    xml`<sampleOAI-URL>${baseUrl}/oai?verb=Identify</sampleOAI-URL>`,
    adminEmails.map((email) => xml`<adminEmail>${email}</adminEmail>`),
  ];
  return xml`${parts}</fedoraRepository>`.text;
}

export function userDescription(name: string, attributes: Readonly<Record<string, readonly string[]>>): string {
  const elements = Object.entries(attributes).map(
    ([attribute, values]) =>
      xml`  <attribute name="${attribute}">\n${values.map((value) => xml`    <value>${value}</value>\n`)}  </attribute>\n`,
  );
  return xml`<user id="${name}">\n${elements}</user>\n`.text;
}

export function pidList(pids: readonly string[]): string {
  const start = xml`<pidList  xmlns="${MANAGEMENT}"  ${schemaAttributes(MANAGEMENT, 'getNextPIDInfo.xsd')}>`;
  return xml`${DECLARATION}\n${start}${pids.map((pid) => xml`  <pid>${pid}</pid>\n`)}</pidList>\n`.text;
}
