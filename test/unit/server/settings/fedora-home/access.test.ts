// Each setting of a FEDORA_HOME that decides who may do what is honoured, or refused by name.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { requires } from '../../../../../server/access/logins/url-rules.ts';
import { accessReport } from '../../../../../server/cli/access-report.ts';
import { parseProperties } from '../../../../../server/settings/fedora-home/java-properties.ts';
import { refuseUnhonoured } from '../../../../../server/settings/home-settings.ts';
import { loadSettings } from '../../../../../server/settings/settings.ts';
import {
  authorization,
  bean,
  FCFG,
  JAAS,
  MODULES,
  moduleOf,
  oldHome,
  properties,
  SECURITY,
  securityXml,
} from '../../../../support/old-home.ts';
import { apply, attribute, FEDORA, policy, rule, value } from '../../../../support/xacml.ts';

const folder = mkdtempSync(join(tmpdir(), 'homes-'));
afterAll(() => rmSync(folder, { recursive: true }));

const load = (files, flags = {}) =>
  loadSettings({ fedora4: 'http://localhost:8080/rest', fedoraHome: oldHome(folder, files), ...flags });
const accessOf = (files, flags = {}) => load(files, flags).access;
const security = (options) => ({ [SECURITY]: securityXml(options) });
const jaas = (modules) => ({ [JAAS]: `fedora-auth {\n${modules}\n};` });
const tomcat = (inside) => ({ 'tomcat/conf/server.xml': `<Server>${inside}</Server>` });
const spring = (beans) => ({ 'server/config/spring/policy-enforcement.xml': `<beans>${beans}</beans>` });
const ignoring = (ignoreSettings) => [`--ignore-settings ${ignoreSettings}`, { ignoreSettings }];

const SECURE = 'REQUIRES_SECURE_CHANNEL';
const LDAP = `${MODULES}.LdapModule required host.url="ldap://a ldaps://b:1636/dc=x" auth.type=simple`;
const VALVE = '<Valve className="org.apache.catalina.valves.RemoteAddrValve"/>';
const FINDER = spring(`<list id="attributeFinderModules"><ref bean="a"/></list>${bean('a', 'org.example.Finder')}`);
const OLDER = 'org.fcrepo.server.security.servletfilters';

test.each([
  ['web.properties: security.fesl.authZ.enabled=TRUE', properties({ fesl: 'TRUE' }), ...ignoring('fesl')],
  ['security.xml: the filter PEPFilter', security({ filters: 'AuthFilterJAAS,PEPFilter' }), ...ignoring('fesl')],
  [
    'security.xml: the filter UpstreamAuthFilter',
    security({ filters: 'UpstreamAuthFilter' }),
    ...ignoring('upstream-auth'),
  ],
  [
    'security.xml: the filter Own',
    security({ filters: 'Own', beans: bean('Own', 'org.example.Own') }),
    ...ignoring('web-filters'),
  ],
  ['security.xml: the http on line', security({ beans: '<s:http/>' }), ...ignoring('web-filters')],
  [
    'security.xml: the filter-chain on line',
    { [SECURITY]: securityXml().replace('"ant"', '"regex"') },
    ...ignoring('web-filters'),
  ],
  [
    `web.properties: security.ssl.api.access=${SECURE}`,
    properties({ access: SECURE }),
    '--trusted-proxies',
    { trustedProxies: '::1' },
  ],
  [
    `web.properties: security.ssl.api.management=${SECURE}`,
    { ...properties({ management: SECURE }), [SECURITY]: null },
    '--require-https never',
    { requireHttps: 'never' },
  ],
  [
    'web.properties: security.ssl.api.access=SECURE',
    properties({ access: 'SECURE' }),
    '--require-https',
    { requireHttps: 'always' },
  ],
  [
    'jaas.conf: fedora-auth: org.example.Veto requisite',
    jaas('org.example.Veto requisite;'),
    ...ignoring('login-modules'),
  ],
  ['jaas.conf: fedora-auth: LdapModule required', jaas(`${LDAP} bind.mode=bind;`), ...ignoring('login-modules')],
  [
    'fedora.fcfg: ENFORCE-MODE=off',
    authorization({ 'ENFORCE-MODE': 'off' }),
    '--enforce-mode',
    { enforceMode: 'enforce-policies' },
  ],
  [
    'fedora.fcfg: XACML-COMBINING-ALGORITHM=',
    authorization({ 'XACML-COMBINING-ALGORITHM': 'com.sun.xacml.combine.FirstApplicablePolicyAlg' }),
    ...ignoring('combining-algorithm'),
  ],
  [
    'fedora.fcfg: the Authorization module',
    { [FCFG]: `<server>${moduleOf('security.Authorization', {}, 'org.example.Own')}</server>` },
    ...ignoring('server-modules'),
  ],
  ['fedora.fcfg: decorator2=', authorization({ decorator2: 'org.example.Veto' }), ...ignoring('server-modules')],
  ['policy-enforcement.xml: org.example.Finder', FINDER, ...ignoring('attribute-finders')],
  ['server.xml: org.apache.catalina.valves.RemoteAddrValve', tomcat(VALVE), ...ignoring('tomcat')],
  [
    'server.xml: org.apache.catalina.valves.RemoteIpValve',
    tomcat(VALVE.replace('Addr', 'Ip')),
    '--trusted-proxies',
    { trustedProxies: '::1' },
  ],
  ['tomcat: its configuration', tomcat('<Connector>'), ...ignoring('tomcat')],
  ['server.xml: the need for client certificates', tomcat('<Connector clientAuth="true"/>'), ...ignoring('tomcat')],
  [
    'web.xml: the security-constraint',
    { ...tomcat(''), 'tomcat/webapps/fedora/WEB-INF/web.xml': '<web-app><security-constraint/></web-app>' },
    ...ignoring('tomcat'),
  ],
])('%s is refused until a flag overrides it', (setting, files, advice, flags) => {
  const refused = accessOf(files);
  expect(() => refuseUnhonoured(refused.homeSettings)).toThrow(new RegExp(`${setting}.*${advice}`));
  expect(accessReport(refused)).toMatchObject({
    sound: false,
    lines: expect.arrayContaining([expect.stringMatching(`refused .*${setting}`)]),
  });
  expect(accessReport(accessOf(files, flags)).sound).toBe(true);
});

test('a plain home adds no rule that a request must pass, and another application in Tomcat does not count', () => {
  const access = accessOf(tomcat(`<Connector enableLookups="true"/><Context path="/solr">${VALVE}</Context>`));
  expect(access).toMatchObject({ urlRules: { login: [], https: [] }, clientLookups: true, resourceIndex: true });
  expect(accessReport(access).sound).toBe(true);
  expect(accessOf(tomcat('<Connector/>')).clientLookups).toBe(false);
});

const PATHS = ['/objects', '/objects/a:1/datastreams/A/content', '/get/a:1', '/risearch', '/oai', '/wsdl'];
const closed = (rules, method = 'GET') => PATHS.filter((path) => requires(rules, method, path));

test.each([
  ['the property', properties({ login: true }), PATHS.slice(0, 4)],
  ['the property, without security.xml', { ...properties({ login: true }), [SECURITY]: null }, PATHS],
  ['a value in security.xml', security({ jaas: { authnAPIA: 'true' } }), PATHS.slice(0, 4)],
  [
    'the older filter, on one chain',
    security({
      first: '<s:filter-chain pattern="/OAI*" filters="Old"/>',
      beans: bean('Old', `${OLDER}.FilterEnforceAuthn`),
    }),
    ['/oai'],
  ],
  [
    'the property, with a chain left open',
    {
      ...properties({ login: true }),
      ...security({ first: '<s:filter-chain pattern="/objects/*/**" filters="none"/>' }),
    },
    ['/objects', '/get/a:1', '/risearch'],
  ],
])('a login is needed by %s', (_how, files, paths) => {
  expect(closed(accessOf(files).urlRules.login)).toEqual(paths);
  expect(closed(accessOf(files, { requireLogin: 'management' }).urlRules.login)).toEqual([]);
});

test('a channel rule with a method comes first, and a Tomcat without plain HTTP closes all', () => {
  const { https } = accessOf(
    security({ channels: `<s:intercept-url pattern="/get*/**" method="POST" access="${SECURE}"/>` }),
  ).urlRules;
  expect([closed(https), closed(https, 'POST')]).toEqual([[], ['/get/a:1']]);
  expect(closed(accessOf(tomcat('<Connector SSLEnabled="true"/>')).urlRules.https)).toEqual(PATHS);
});

test('fedora.fcfg says how policies are applied, and whether there is a resource index', () => {
  const given = {
    'ENFORCE-MODE': 'permit-all-requests',
    'OWNER-ID-SEPARATOR': ' ',
    'XACML-COMBINING-ALGORITHM': 'org.jboss.security.xacml.sunxacml.combine.OrderedPermitOverridesPolicyAlg',
  };
  expect(accessOf(authorization(given)).enforcement).toMatchObject({
    mode: 'permit-all-requests',
    ownerSeparator: ' ',
    combining: 'permit-overrides',
  });
  expect(accessOf(authorization(given), { policies: folder }).enforcement.mode).toBe('enforce-policies');
  const off = { [FCFG]: `<server>${moduleOf('resourceIndex.ResourceIndex', { level: 0 })}</server>` };
  expect([accessOf(off).resourceIndex, accessOf(off, { resourceIndex: 'on' }).resourceIndex]).toEqual([false, true]);
  const finder = spring(
    bean('org.fcrepo.server.security.ResourceAttributeFinderModule', '', { ownerIdSeparator: ';' }),
  );
  expect(accessOf(finder).enforcement.ownerSeparator).toBe(';');
});

test('only the login modules of the entry in use are asked', () => {
  const drupal = { 'server/config/filter-drupal.xml': '<a><connection dbname="d"><sql>? ?</sql></connection></a>' };
  const unnamed = load(drupal);
  expect(unnamed.access).toMatchObject({ loginSources: ['accounts'], drupalSites: [] });
  expect(unnamed.warnings).toEqual([expect.stringContaining('--drupal-filter')]);
  const named = accessOf({
    ...drupal,
    ...security({ jaas: { jaasConfigName: 'site' } }),
    [JAAS]: `// ours\nfedora-auth { org.example.Unused required; };\nsite {\n /* ; */ ca.upei.roblib.fedora.servletfilter.DrupalAuthModule Sufficient debug=true;
      ${LDAP} bind.mode="bind-search-bind" bind.user="cn=a" bind.pass="p//;\\"q" search.base="ou=b" search.filter="(uid={0})"; };`,
  });
  expect(named).toMatchObject({
    usersFile: undefined,
    drupalSites: [{ database: 'd' }],
    loginSources: [
      'accounts',
      'drupal',
      { urls: ['ldap://a', 'ldaps://b:1636'], bindPassword: 'p//;"q', base: 'ou=b' },
    ],
  });
  expect(accessReport(named).lines.join()).not.toContain('p//');
});

test('a mistake in jaas.conf is told with its line, and without its text', () => {
  expect(() => load(jaas('a.B required\n pass="secret" secret;'))).toThrow(/jaas.conf: an = is expected \(line 3\)$/);
});

test('properties are read as Java reads them', () => {
  expect(
    Object.fromEntries(parseProperties('# a=1\r\n ! b\nc = tr\\\n   ue \nd:\\u0041\\:\ne f\nc2\nd2=1\nd2=2')),
  ).toEqual({ c: 'true', d: 'A:', e: 'f', c2: '', d2: '2' });
});

test('check names the attributes that cannot be supplied', () => {
  const naming = (id) =>
    policy([rule('Deny', { condition: apply('string-is-in', value('x'), attribute('Resource', id)) })]);
  const policies = 'data/fedora-xacml-policies/repository-policies';
  const files = {
    [`${policies}/a.xml`]: naming('urn:own'),
    [`${policies}/b.xml`]: naming(`${FEDORA}:resource:datastream:infoType`),
  };
  expect(accessReport(accessOf(files)).lines.join()).toContain('a.xml names urn:own, which has no value');
  const { lines, damage } = accessReport(accessOf({ ...files, ...FINDER }, { ignoreSettings: 'attribute-finders' }));
  expect(lines.join()).toContain('a.xml names urn:own, which the proxy cannot supply');
  expect(damage).toEqual([expect.stringMatching(/b.xml .*infoType cannot be supplied/)]);
});
