// Which URLs need a login or HTTPS, by web.properties and the filter chains in security.xml.
import { join } from 'node:path';
import { attributeOf } from '../../../translators/xml/parser.ts';
import { descendants } from '../../../translators/xml/tree.ts';
import { antPattern, type UrlRule, type UrlRules } from '../../access/logins/url-rules.ts';
import { type Finding, feslRefusal, honoured, irrelevant, type Place, refusal, unclear } from './findings.ts';
import { readProperties } from './java-properties.ts';
import { beanNamed, classOf, type Located, propertyOf, springElements } from './spring-beans.ts';

export interface WebSecurity extends UrlRules {
  /** Absent where the older filters are in use, which know only fedora-users.xml. */
  readonly jaas?: { readonly file?: string; readonly entry: string };
  readonly roleAttributes: readonly string[];
  readonly findings: readonly Finding[];
}

const LOGIN_FOR_READS = 'security.fesl.authN.jaas.apia.enabled';
const FESL = 'security.fesl.authZ.enabled';
const [HTTPS_FOR_READS, HTTPS_FOR_MANAGEMENT] = ['security.ssl.api.access', 'security.ssl.api.management'];
const [SECURE, ANY] = ['REQUIRES_SECURE_CHANNEL', 'ANY_CHANNEL'];
const STOCK_JAAS = { entry: 'fedora-auth' };

/** What Fedora 3 assumes where web.properties is silent. */
const DEFAULTS = { [LOGIN_FOR_READS]: 'false', [HTTPS_FOR_READS]: ANY, [HTTPS_FOR_MANAGEMENT]: SECURE };

const JAAS_FILTER = /^(org\.fcrepo\.server\.security\.jaas|ca\.upei\.roblib\.[\w.]+)\.\w*AuthFilterJAAS$/;
const OLDER_FILTERS = 'org.fcrepo.server.security.servletfilters.';
const LOGIN_FILTER = `${OLDER_FILTERS}FilterEnforceAuthn`;
/** The proxy does what these do in any case. */
const PLAIN_FILTERS = ['FilterSetup', 'FilterFinalize', 'FilterRestApiAuthn', 'xmluserfile.FilterXmlUserfile'].map(
  (name) => OLDER_FILTERS + name,
);
const CHANNEL_FILTER = 'org.springframework.security.web.access.channel.ChannelProcessingFilter';

const isTrue = (value: string | undefined): boolean => value?.trim().toLowerCase() === 'true';
const listIn = (value = ''): string[] => value.split(/[\s,]+/).filter(Boolean);
const patternsOf = (rules: readonly { text: string; required: boolean }[]): string =>
  [...new Set(rules.filter(({ required }) => required).map(({ text }) => text))].join(' ');

function filterRefusal(name: string, className: string, file: string): Finding {
  const place: Place = [file, `the filter ${name}`];
  if (name === 'PEPFilter' || className.includes('.xacml.pep.')) return feslRefusal(place);
  if (name === 'UpstreamAuthFilter' || className.endsWith('.AuthZHttpRequestAttributesFilter'))
    return refusal(place, 'The proxy takes no login from the headers of a web server in front of it', 'upstream-auth');
  return refusal(place, 'The proxy cannot run this filter, which may have kept people out', 'web-filters');
}

class SecurityFiles {
  readonly findings: Finding[] = [];
  /** The properties that the Spring files have asked for. */
  readonly used = new Set<string>();
  readonly #all: readonly Located[];
  readonly #properties: ReadonlyMap<string, string>;
  readonly #propertiesFile: string;

  constructor(all: readonly Located[], properties: ReadonlyMap<string, string>, propertiesFile: string) {
    this.#all = all;
    this.#properties = properties;
    this.#propertiesFile = propertiesFile;
  }

  resolve(text = ''): string {
    return text.replace(/\$\{([^}:]+)(?::([^}]*))?\}/g, (whole, name, fallback) => {
      this.used.add(name);
      return this.#properties.get(name) ?? fallback ?? whole;
    });
  }

  /** A value is reported where a person would go to change it. */
  placeOf(file: string, name: string, written: string): Place {
    const property = /^\$\{([^}]+)\}$/.exec(written.trim())?.[1] ?? '';
    const isKnown = this.#properties.has(property);
    return [isKnown ? this.#propertiesFile : file, `${isKnown ? property : name}=${this.resolve(written)}`];
  }

  /** The elements of that name below a bean, each with its pattern. */
  rulesIn({ file, element }: Located, local: string): (Located & { text: string; pattern: RegExp })[] {
    const elements = descendants(element);
    const isRegex = elements.some((each) =>
      /regex/i.test(attributeOf(each, 'path-type') ?? attributeOf(each, 'request-matcher') ?? ''),
    );
    const rules = elements.filter((each) => each.local === local);
    if (rules.length === 0)
      this.findings.push(
        refusal(
          [file, `the bean on line ${element.line}`],
          `It has no ${local} that the proxy can read`,
          'web-filters',
        ),
      );
    return rules.flatMap((rule) => {
      const text = this.resolve(attributeOf(rule, 'pattern'));
      // A regular expression may look at the query too, and Java's differ from ours.
      if (text && !isRegex && !/\$\{/.test(text)) return { file, element: rule, text, pattern: antPattern(text) };
      this.findings.push(
        refusal([file, `the ${local} on line ${rule.line}`], 'Only Ant patterns are understood', 'web-filters'),
      );
      return [];
    });
  }

  httpsRules(filter: Located): UrlRule[] {
    const rules = this.rulesIn(filter, 'intercept-url').map(({ element, ...rule }) => {
      const written = attributeOf(element, 'access') ?? '';
      const place = this.placeOf(rule.file, 'access', written);
      const access = this.resolve(written).trim();
      return {
        ...rule,
        place,
        access,
        method: attributeOf(element, 'method')?.toUpperCase(),
        required: access === SECURE,
      };
    });
    for (const { place, access, required } of rules) {
      const where = patternsOf(rules.filter((other) => other.place[1] === place[1]));
      if (required) this.findings.push(honoured(place, `HTTPS is needed at ${where}`, 'requireHttps'));
      else if (access === ANY || access === 'REQUIRES_INSECURE_CHANNEL')
        this.findings.push(honoured(place, 'HTTPS is not needed'));
      else this.findings.push(unclear(place, 'This is no channel that Spring knows', 'requireHttps'));
    }
    // Spring looks first at the rules that name a method.
    return [...rules.filter(({ method }) => method), ...rules.filter(({ method }) => !method)].map(
      ({ pattern, method, required }) => ({ pattern, method, required }),
    );
  }

  jaasOf(filters: readonly Located[]): Pick<WebSecurity, 'jaas' | 'roleAttributes'> {
    const settingOf = (name: string): string | undefined => {
      const [value, rival] = new Set(filters.map((filter) => this.resolve(propertyOf(filter, name))));
      const place: Place = [filters[0]?.file ?? '', `${name}=${value}`];
      if (rival !== undefined)
        this.findings.push(
          refusal(place, 'The JAAS filters differ in this, and the proxy has one set of logins', 'web-filters'),
        );
      else if (name === 'roleClassNames' && value)
        this.findings.push(refusal(place, 'The proxy takes roles only from attributes', 'web-filters'));
      else if (value) this.findings.push(honoured(place, 'Logins follow it'));
      return value || undefined;
    };
    settingOf('roleClassNames');
    const jaas = { file: settingOf('jaasConfigLocation'), entry: settingOf('jaasConfigName') ?? STOCK_JAAS.entry };
    return { jaas: filters.length > 0 ? jaas : undefined, roleAttributes: listIn(settingOf('roleAttributeNames')) };
  }

  read(proxy: Located): Omit<WebSecurity, 'findings'> {
    const chains = this.rulesIn(proxy, 'filter-chain').map((chain) => ({
      ...chain,
      names: listIn(this.resolve(attributeOf(chain.element, 'filters'))).filter((name) => name !== 'none'),
    }));
    const [closing, jaasFilters, https] = [new Map<string, Place>(), [] as Located[], [] as UrlRule[]];
    for (const name of new Set(chains.flatMap(({ names }) => names))) {
      const bean = beanNamed(this.#all, name);
      const className = classOf(bean);
      if (bean && className === CHANNEL_FILTER) https.push(...this.httpsRules(bean));
      else if (bean && className === LOGIN_FILTER) closing.set(name, [bean.file, `the filter ${name}`]);
      else if (bean && JAAS_FILTER.test(className)) {
        jaasFilters.push(bean);
        const written = propertyOf(bean, 'authnAPIA') ?? 'false';
        const [value, place] = [this.resolve(written), this.placeOf(bean.file, 'authnAPIA', written)];
        if (isTrue(value)) closing.set(name, place);
        else if (/\$\{/.test(value))
          this.findings.push(unclear(place, 'web.properties does not set this', 'requireLogin'));
        else this.findings.push(honoured(place, 'API-M needs a login, and reading does not'));
      } else if (PLAIN_FILTERS.includes(className))
        this.findings.push(
          honoured([proxy.file, `the filter ${name}`], 'Logins come from fedora-users.xml, and API-M needs one'),
        );
      else this.findings.push(filterRefusal(name, className, proxy.file));
    }
    for (const [name, place] of closing) {
      const where = patternsOf(chains.map(({ text, names }) => ({ text, required: names.includes(name) })));
      this.findings.push(honoured(place, `A login is needed at ${where}`, 'requireLogin'));
    }
    const login = chains.map(({ pattern, names }) => ({ pattern, required: names.some((name) => closing.has(name)) }));
    return { login, https, ...this.jaasOf(jaasFilters) };
  }
}

/** Without filter chains to say which URLs are meant, a property holds for all that it might mean. */
function byPropertiesAlone(properties: ReadonlyMap<string, string>, file: string): WebSecurity {
  const findings: Finding[] = [];
  const rule = (name: string, value: string, pattern: RegExp, note: string): UrlRule[] => {
    if (properties.get(name)?.toUpperCase() !== value) return [];
    findings.push(
      honoured([file, `${name}=${properties.get(name)}`], note, value === SECURE ? 'requireHttps' : 'requireLogin'),
    );
    return [{ pattern, required: true }];
  };
  const filters = listIn(properties.get('security.auth.filters'));
  const known = /^(AuthFilterJAAS|(Setup|XmlUserfile|EnforceAuthn|RestApiAuthn|Finalize)Filter)$/;
  findings.push(...filters.filter((name) => !known.test(name)).map((name) => filterRefusal(name, '', file)));
  return {
    login: rule(LOGIN_FOR_READS, 'TRUE', /^/, 'Every URL needs a login'),
    https: [
      ...rule(HTTPS_FOR_READS, SECURE, /^/, 'Every URL needs HTTPS'),
      ...rule(
        HTTPS_FOR_MANAGEMENT,
        SECURE,
        /^\/(upload|management|services\/management)/,
        'The management URLs need HTTPS',
      ),
    ],
    jaas: STOCK_JAAS,
    roleAttributes: [],
    findings,
  };
}

export function readWebSecurity(home: string): WebSecurity {
  const folder = join(home, 'server/config/spring/web');
  const file = join(folder, 'web.properties');
  const [given, all] = [readProperties(file), springElements(folder)];
  const placeOf = (name: string): Place => [file, `${name}=${given.get(name)}`];
  const findings = all
    .filter(
      ({ element: { local, uri } }) =>
        local === 'import' || (uri.endsWith('/security') && /^(http|global-method-security)$/.test(local)),
    )
    .map(({ file, element }) =>
      refusal(
        [file, `the ${element.local} on line ${element.line}`],
        'The proxy does not follow it, and it may have kept people out',
        'web-filters',
      ),
    );
  if (given.has(FESL))
    findings.push(isTrue(given.get(FESL)) ? feslRefusal(placeOf(FESL)) : honoured(placeOf(FESL), 'FeSL is off'));
  const proxy = beanNamed(all, 'springSecurityFilterChain');
  if (!proxy) {
    const security = byPropertiesAlone(given, file);
    return { ...security, findings: [...findings, ...security.findings] };
  }
  const properties = new Map([...Object.entries(DEFAULTS), ['fedora.home', home], ...given]);
  const files = new SecurityFiles(all, properties, file);
  const security = files.read(proxy);
  const unused = [...given.keys()].filter(
    (name) => name.startsWith('security.') && name !== FESL && !files.used.has(name),
  );
  return {
    ...security,
    findings: [
      ...findings,
      ...files.findings,
      ...unused.map((name) => irrelevant(placeOf(name), 'No filter in use reads it')),
    ],
  };
}
