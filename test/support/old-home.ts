// Builds a FEDORA_HOME with the security settings that a test names.
import { cpSync, mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export const [FCFG, JAAS] = ['server/config/fedora.fcfg', 'server/config/jaas.conf'];
export const [PROPERTIES, SECURITY] = ['web.properties', 'security.xml'].map(
  (name) => `server/config/spring/web/${name}`,
);
export const MODULES = 'org.fcrepo.server.security.jaas.auth.module';

const attributes = (values) => Object.entries(values).map(([name, value]) => `name="${name}" value="${value}"`);
export const placeholder = (name) => `\${${name}}`;

export const moduleOf = (role, values, className = '') =>
  `<module role="org.fcrepo.server.${role}" class="${className}">${attributes(values)
    .map((each) => `<param ${each}/>`)
    .join('')}</module>`;
export const authorization = (values) => ({ [FCFG]: `<server>${moduleOf('security.Authorization', values)}</server>` });

export const bean = (id, className, values = {}) =>
  `<bean id="${id}" class="${className}">${attributes(values)
    .map((each) => `<property ${each}/>`)
    .join('')}</bean>`;

/** Filter chains that cover the same URLs as those of an installed Fedora 3. `first` come before them. */
export function securityXml({ filters = 'AuthFilterJAAS', first = '', channels = '', beans = '', jaas = {} } = {}) {
  const chains =
    '/risearch* /objects*/** /user* /get*/** /search* /describe* /list*/** /management/*/** /upload* /services/*';
  const channel = (api, patterns) =>
    patterns
      .split(' ')
      .map((pattern) => `<s:intercept-url pattern="${pattern}" access="${placeholder(`security.ssl.api.${api}`)}"/>`)
      .join('');
  return `<beans xmlns="http://www.springframework.org/schema/beans" xmlns:s="http://www.springframework.org/schema/security">
    <bean id="springSecurityFilterChain"><s:filter-chain-map path-type="ant">${first}
      ${chains
        .split(' ')
        .map((pattern) => `<s:filter-chain pattern="${pattern}" filters="Channel,${filters}"/>`)
        .join('\n')}
      <s:filter-chain pattern="/**" filters="Channel"/>
    </s:filter-chain-map></bean>
    <bean id="Channel" class="org.springframework.security.web.access.channel.ChannelProcessingFilter">
      ${channel('management', '/upload /management/upload /services/management')}
      ${channel('access', '/get*/** /describe*/** /risearch* /oai*')}${channels}
    </bean>
    ${bean('AuthFilterJAAS', 'org.fcrepo.server.security.jaas.AuthFilterJAAS', { authnAPIA: placeholder('security.fesl.authN.jaas.apia.enabled'), ...jaas })}
    ${beans}
  </beans>`;
}

export const properties = ({
  login = false,
  access = 'ANY_CHANNEL',
  management = 'ANY_CHANNEL',
  fesl = false,
} = {}) => ({
  [PROPERTIES]: `security.fesl.authN.jaas.apia.enabled=${login}\nsecurity.fesl.authZ.enabled=${fesl}
security.ssl.api.access=${access}\nsecurity.ssl.api.management=${management}\n`,
});

/** A new home below `parent`, as open as a plain installation but for the files given. One given as null is absent. */
export function oldHome(parent, files = {}) {
  const home = mkdtempSync(join(parent, 'home-'));
  cpSync(join(import.meta.dirname, 'fedora-home'), home, { recursive: true });
  const plain = {
    [SECURITY]: securityXml(),
    [JAAS]: `fedora-auth { ${MODULES}.XmlUsersFileModule required; };`,
    ...properties(),
  };
  for (const [name, text] of Object.entries({ ...plain, ...files })) {
    mkdirSync(dirname(join(home, name)), { recursive: true });
    if (text !== null) writeFileSync(join(home, name), text);
  }
  return home;
}
