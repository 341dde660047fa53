// What the Tomcat that ran Fedora 3 did to keep people out.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../../translators/model/errors.ts';
import { attributeOf } from '../../../translators/xml/parser.ts';
import { childElements, descendantsNamed, type Element, textContent } from '../../../translators/xml/tree.ts';
import { readXmlFile } from '../../content/files.ts';
import { type Finding, honoured, irrelevant, refusal } from './findings.ts';
import { readProperties } from './java-properties.ts';

export interface Tomcat {
  readonly clientLookups: boolean;
  /** It had no connector for plain HTTP. */
  readonly httpsOnly: boolean;
  readonly findings: readonly Finding[];
}

/** These log, compress or add headers, or are Fedora's own way into security.xml. */
const HARMLESS =
  /\.(\w*AccessLogValve|ErrorReportValve|StuckThreadDetectionValve|CrawlerSessionManagerValve|SingleSignOn|CorsFilter|CORSFilter|\w*CharacterEncodingFilter|AddDefaultCharsetFilter|ExpiresFilter|HttpHeaderSecurityFilter)$/;
const FORWARDING = /\.RemoteIp(Valve|Filter)$/;

const textOf = (element: Element, name: string): string =>
  descendantsNamed(element, name).map(textContent).join('').trim();

/** All that bears on Fedora, which leaves out the contexts of other web applications. */
function elementsFor(context: string, element: Element): Element[] {
  const children = childElements(element).filter(
    (child) => child.local !== 'Context' || (attributeOf(child, 'path') ?? context).replace(/^\//, '') === context,
  );
  return [element, ...children.flatMap((child) => elementsFor(context, child))];
}

function guardFindings(file: string, element: Element): Finding[] {
  const refused = (setting: string, note: string): Finding[] => [
    refusal([file, `${setting} on line ${element.line}`], note, 'tomcat'),
  ];
  if (element.local === 'security-constraint') return refused('the security-constraint', 'The proxy does not apply it');
  const clientAuth =
    attributeOf(element, 'clientAuth') ??
    attributeOf(element, 'SSLVerifyClient') ??
    attributeOf(element, 'certificateVerification');
  if (/^(true|require)/i.test(clientAuth ?? ''))
    return refused('the need for client certificates', 'The proxy asks for none');
  const className =
    element.local === 'Valve'
      ? attributeOf(element, 'className')
      : element.local === 'filter' && textOf(element, 'filter-class');
  if (!className || HARMLESS.test(className)) return [];
  if (element.local === 'filter' && textOf(element, 'filter-name') === 'springSecurityFilterChain') return [];
  // Without it, every client has the web server's address, which policies tend to trust.
  if (FORWARDING.test(className))
    return [
      {
        ...refusal(
          [file, className],
          'The proxy believes forwarding headers only from the web servers that it is told of',
          'tomcat',
        ),
        replacedBy: 'trustedProxies',
      },
    ];
  return refused(className, 'The proxy cannot run it, and it may have kept people out');
}

function readConfiguration(tomcat: string, context: string): Tomcat {
  const serverXml = join(tomcat, 'conf/server.xml');
  const application = `webapps/${context}`;
  const others = [
    'conf/context.xml',
    'conf/web.xml',
    `conf/Catalina/localhost/${context}.xml`,
    `${application}/META-INF/context.xml`,
    `${application}/WEB-INF/web.xml`,
  ];
  const all = [serverXml, ...others.map((name) => join(tomcat, name))]
    .filter((file) => existsSync(file))
    .flatMap((file) => readXmlFile(file, (root) => elementsFor(context, root).map((element) => ({ file, element }))));
  const findings = all.flatMap(({ file, element }) => guardFindings(file, element));
  const connectors = all.filter(({ element }) => element.local === 'Connector').map(({ element }) => element);
  const isOn = (name: string) => (connector: Element) => attributeOf(connector, name)?.toLowerCase() === 'true';
  const clientLookups = connectors.some(isOn('enableLookups'));
  const httpsOnly = connectors.length > 0 && connectors.every(isOn('SSLEnabled'));
  findings.push(
    honoured(
      [serverXml, `enableLookups=${clientLookups}`],
      `Policies ${clientLookups ? 'get' : 'do not get'} the client's host name`,
    ),
  );
  if (httpsOnly)
    findings.push(honoured([serverXml, 'SSLEnabled=true on every connector'], 'Every URL needs HTTPS', 'requireHttps'));
  for (const address of new Set(connectors.flatMap((connector) => attributeOf(connector, 'address') ?? [])))
    findings.push(
      irrelevant([serverXml, `address=${address}`], 'The proxy listens on loopback unless --host says otherwise'),
    );
  return { clientLookups, httpsOnly, findings };
}

export function readTomcat(home: string, context: string): Tomcat {
  const installed = readProperties(join(home, 'install/install.properties')).get('tomcat.home');
  const tomcat = [join(home, 'tomcat'), installed].find(
    (folder) => folder && existsSync(join(folder, 'conf/server.xml')),
  );
  if (!tomcat) {
    const note = 'It was not found, so look yourself for valves and security constraints that kept people out';
    return { clientLookups: true, httpsOnly: false, findings: [irrelevant([join(home, 'tomcat'), 'Tomcat'], note)] };
  }
  try {
    return readConfiguration(tomcat, context);
  } catch (error) {
    // Its files are often for Tomcat's own user alone.
    const unread = refusal([tomcat, 'its configuration'], `It cannot be read: ${messageOf(error)}`, 'tomcat');
    return { clientLookups: true, httpsOnly: false, findings: [unread] };
  }
}
