// Takes a site's settings from its old FEDORA_HOME. Its addresses and storage are left alone.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { LoginSource } from '../../access/logins/login-sources.ts';
import { EVERYWHERE, type UrlRules } from '../../access/logins/url-rules.ts';
import { readXmlFile } from '../../content/files.ts';
import type { OptionName } from '../options.ts';
import { type Authorization, readAuthorization } from './authorization.ts';
import { type Finding, honoured, irrelevant, refusal } from './findings.ts';
import { readJaas } from './jaas.ts';
import { readExtensions, readFcfg } from './repository.ts';
import { readTomcat } from './tomcat.ts';
import { readWebSecurity, type WebSecurity } from './web-security.ts';

interface HomeLogins {
  readonly loginSources: readonly LoginSource[];
  readonly findings: readonly Finding[];
}

export interface FedoraHome extends Authorization, HomeLogins {
  readonly options: Partial<Record<OptionName, string>>;
  /** File name extensions by media type. */
  readonly extensions?: ReadonlyMap<string, string>;
  /** Only if Drupal's users could log in. It need not exist. */
  readonly drupalFile?: string;
  readonly roleAttributes: readonly string[];
  readonly urlRules: UrlRules;
  readonly clientLookups: boolean;
  readonly warnings: readonly string[];
}

/** The files that only a login module reads, and the flag that uses one all the same. */
const LOGIN_FILES = [
  ['accounts', 'fedora-users.xml', '--users'],
  ['drupal', 'filter-drupal.xml', '--drupal-filter'],
] as const;

function loginsOf(config: string, { jaas }: WebSecurity): HomeLogins {
  if (!jaas) return { loginSources: ['accounts'], findings: [] };
  const file = jaas.file ?? join(config, 'jaas.conf');
  if (existsSync(file)) {
    const { sources, findings } = readJaas(file, jaas.entry);
    return { loginSources: sources, findings };
  }
  if (!jaas.file)
    return {
      loginSources: ['accounts', 'drupal'],
      findings: [honoured([file, 'no such file'], 'Logins come from fedora-users.xml and filter-drupal.xml')],
    };
  return {
    loginSources: [],
    findings: [refusal([file, 'no such file'], 'security.xml names it as jaasConfigLocation', 'login-modules')],
  };
}

export function readFedoraHome(home: string): FedoraHome {
  const config = join(home, 'server', 'config');
  const existing = (name: string): string | undefined => [join(config, name)].find((file) => existsSync(file));
  const [fcfg, users, extensions, backends] = [
    'fedora.fcfg',
    'fedora-users.xml',
    'mime-to-extensions.xml',
    'beSecurity.xml',
  ].map(existing);
  if (!fcfg && !users)
    throw new Error(
      `${home} is no FEDORA_HOME: it has neither server/config/fedora.fcfg nor server/config/fedora-users.xml`,
    );
  const [server, options] = fcfg ? readXmlFile(fcfg, (root) => [root, readFcfg(root)] as const) : [];
  const web = readWebSecurity(home);
  const { loginSources, findings } = loginsOf(config, web);
  const authorization = readAuthorization(home, fcfg ?? '', server);
  const tomcat = readTomcat(home, options?.contextPath ?? 'fedora');
  const unread = LOGIN_FILES.filter(([source, name]) => !loginSources.includes(source) && existing(name)).map(
    ([, name, flag]) =>
      irrelevant(
        [join(config, name), 'its logins'],
        `No login module of Fedora 3 read this file, so the proxy does only with ${flag}`,
      ),
  );
  const aboutBackends = 'They govern the tickets and logins that Fedora 3 gives to services, and the proxy gives none';
  return {
    ...authorization,
    options: { ...options, users: loginSources.includes('accounts') ? users : undefined },
    extensions: extensions ? readXmlFile(extensions, readExtensions) : undefined,
    loginSources,
    drupalFile: loginSources.includes('drupal') ? join(config, 'filter-drupal.xml') : undefined,
    roleAttributes: web.roleAttributes,
    urlRules: { login: web.login, https: tomcat.httpsOnly ? EVERYWHERE : web.https },
    clientLookups: tomcat.clientLookups,
    findings: [
      ...web.findings,
      ...findings,
      ...unread,
      ...authorization.findings,
      ...(backends ? [irrelevant([backends, 'its roles'], aboutBackends)] : []),
      ...tomcat.findings,
    ],
    warnings: unread.map(({ file, note }) => `${file}: ${note}`),
  };
}
