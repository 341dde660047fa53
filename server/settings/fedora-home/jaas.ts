// Which login modules jaas.conf names, and in what order.
import type { LdapDirectory } from '../../access/logins/ldap.ts';
import type { LoginSource } from '../../access/logins/login-sources.ts';
import { readFileAs } from '../../content/files.ts';
import { type Finding, honoured, irrelevant, type Place, refusal } from './findings.ts';
import { javaText } from './java-properties.ts';

interface Module {
  readonly className: string;
  readonly flag: string;
  readonly options: ReadonlyMap<string, string>;
}

const FEDORA_MODULES = 'org.fcrepo.server.security.jaas.auth.module.';
const DRUPAL_MODULE = /^ca\.upei\.roblib\.[\w.]*Drupal\w*AuthModule$/;
const TOKEN = /\/\/.*|\/\*[\s\S]*?\*\/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|[\w$.*\-\P{ASCII}]+|\S/gu;

/** The modules of each entry. An error never quotes the file, which may hold a password. */
export function parseJaas(text: string): Map<string, Module[]> {
  const tokens = [...text.matchAll(TOKEN)].filter(([token]) => !/^\/[/*]/.test(token));
  const take = (pattern: RegExp, wanted: string): string => {
    const { 0: token = '', index = text.length } = tokens.shift() ?? {};
    if (!pattern.test(token))
      throw new Error(`${wanted} is expected (line ${text.slice(0, index).split('\n').length})`);
    return /^["']/.test(token) ? token.slice(1, -1).replace(/\\(.)/g, '$1') : token;
  };
  const word = (wanted: string): string => take(/^([^{};="']|["'].)/, wanted);
  const skips = (mark: string): boolean => tokens[0]?.[0] === mark && tokens.shift() !== undefined;
  const entries = new Map<string, Module[]>();
  while (tokens.length > 0) {
    const [name, modules] = [word('the name of an entry'), [] as Module[]];
    take(/^\{$/, 'a {');
    while (!skips('}')) {
      const className = word('a login module or a }');
      const flag = take(/^(required|requisite|sufficient|optional)$/i, 'required, requisite, sufficient or optional');
      const options = new Map<string, string>();
      while (!skips(';')) {
        const key = word('an option or a ;');
        take(/^=$/, 'an =');
        options.set(key, word('a value'));
      }
      modules.push({ className, flag, options });
    }
    take(/^;$/, 'a ;');
    entries.set(name, modules);
  }
  return entries;
}

/** Throws the reason why the module cannot be honoured. */
function directoryOf({ options }: Module): LdapDirectory {
  const option = (name: string): string => {
    const value = options.get(name);
    if (!value) throw new Error(`it lacks the option ${name}`);
    if (/\$\{/.test(value)) throw new Error(`its option ${name} takes a value from Java's system properties`);
    return value;
  };
  // Java's message format drops a lone apostrophe.
  const template = (name: string): string => option(name).replace(/'('?)/g, '$1');
  if (option('auth.type').toLowerCase() !== 'simple') throw new Error('its auth.type is not simple');
  const servers = option('host.url')
    .trim()
    .split(/\s+/)
    .map((url) => /^(ldaps?:\/\/[^/]+)\/?(.*)$/i.exec(url));
  const urls = servers.map((server) => server?.[1] ?? '');
  if (!urls.every((url) => URL.canParse(url))) throw new Error('its host.url is no ldap:// or ldaps:// URL');
  const fetched = (options.get('attrs.fetch') || 'cn,sn,mail,displayName').trim().split(/ *, */);
  const mode = option('bind.mode');
  if (mode === 'bind' && !option('bind.filter').includes('=')) throw new Error('its bind.filter is no DN');
  if (mode === 'bind') return { urls, attributes: fetched, mode, dn: template('bind.filter') };
  if (mode !== 'bind-search-bind' && mode !== 'bind-search-compare')
    throw new Error('its bind.mode is not bind, bind-search-bind or bind-search-compare');
  return {
    urls,
    // Fedora 3 fetches every attribute once the password is among them.
    attributes: fetched.includes('userPassword') ? ['*'] : fetched,
    mode,
    bindUser: option('bind.user'),
    bindPassword: option('bind.pass'),
    base: [option('search.base'), decodeURIComponent(servers[0]?.[2] ?? '')].filter(Boolean).join(','),
    filter: template('search.filter'),
  };
}

function readModule(module: Module, place: Place): { source?: LoginSource; findings: Finding[] } {
  const { className, options } = module;
  if (className === `${FEDORA_MODULES}XmlUsersFileModule`)
    return { source: 'accounts', findings: [honoured(place, 'The users in fedora-users.xml can log in')] };
  if (DRUPAL_MODULE.test(className))
    return { source: 'drupal', findings: [honoured(place, 'The users of the sites in filter-drupal.xml can log in')] };
  if (className !== `${FEDORA_MODULES}LdapModule`)
    return {
      findings: [
        refusal(place, 'The proxy cannot run this login module, which may have kept people out', 'login-modules'),
      ],
    };
  try {
    const source = directoryOf(module);
    const findings = [honoured(place, `The users of ${source.urls.join(' and ')} can log in, by ${source.mode}`)];
    if (options.get('allow.anonymous')?.toLowerCase() === 'true')
      findings.push(irrelevant([place[0], 'allow.anonymous=true'], 'An empty password never logs anyone in'));
    return { source, findings };
  } catch (error) {
    return {
      findings: [refusal(place, `This directory cannot be asked: ${(error as Error).message}`, 'login-modules')],
    };
  }
}

/**
 * The flags decide nothing. To a login that they do not know, Fedora's modules and Islandora's answer "ignore me"
 * and not "failed", so one success is enough even among `required` ones, and the first gives the attributes.
 */
export function readJaas(file: string, entryName: string): { sources: LoginSource[]; findings: Finding[] } {
  const entries = readFileAs(file, (bytes) => parseJaas(javaText(bytes)));
  // JAAS falls back on the entry `other`.
  const name = entries.get(entryName)?.length ? entryName : 'other';
  const modules = (entries.get(name) ?? []).map((module) =>
    readModule(module, [file, `${name}: ${module.className.replace(FEDORA_MODULES, '')} ${module.flag}`]),
  );
  const unused = [...entries.keys()].filter((other) => other !== name);
  return {
    sources: modules.flatMap(({ source }) => source ?? []),
    findings: [
      ...modules.flatMap(({ findings }) => findings),
      ...(modules.length === 0
        ? [honoured([file, `no entry ${entryName}`], 'No user of the old server can log in')]
        : []),
      ...(unused.length > 0 ? [irrelevant([file, unused.join(', ')], 'Fedora 3 does not use these entries')] : []),
    ],
  };
}
