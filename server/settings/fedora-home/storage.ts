// Finds the stores of a FEDORA_HOME, which may have been copied from where its configuration says that it lies.

import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { attributeOf } from '../../../translators/xml/parser.ts';
import { childrenNamed, descendants, type Element, textContent } from '../../../translators/xml/tree.ts';
import { readXmlFile } from '../../content/files.ts';
import type { StorageLayout } from '../../sources/storage/layout.ts';
import { isFolder, layoutOfFolder, storePair, storesIn } from '../../sources/storage/layout.ts';
import { beanNamed, classOf, type Located, springElements } from './spring-beans.ts';

export const isFedoraHome = (folder: string): boolean => existsSync(join(folder, 'server', 'config', 'fedora.fcfg'));

const argumentsOf = (bean: Element): Element[] =>
  childrenNamed(bean, 'constructor-arg').sort(
    (a, b) => Number(attributeOf(a, 'index') ?? 0) - Number(attributeOf(b, 'index') ?? 0),
  );

/** The folder of the file store that this argument leads to, through any stores that wrap it. */
function folderBehind(beans: readonly Located[], argument: Element, passed = new Set<Element>()): string | undefined {
  for (const element of descendants(argument)) {
    const name = attributeOf(element, element.local === 'ref' ? 'bean' : 'ref') ?? attributeOf(element, 'local');
    const bean = element.local === 'bean' ? element : name && beanNamed(beans, name)?.element;
    if (!bean || passed.has(bean)) continue;
    passed.add(bean);
    const [, folder] = argumentsOf(bean);
    if (folder && attributeOf(bean, 'class')?.trim().endsWith('.FSBlobStore'))
      return (attributeOf(folder, 'value') ?? childrenNamed(folder, 'value').map(textContent)[0])?.trim();
    const [found] = argumentsOf(bean).flatMap((inner) => folderBehind(beans, inner, passed) ?? []);
    if (found) return found;
  }
  return undefined;
}

/** A copy must read its own stores, even while the home that it was made from is still there. */
function relocated(home: string, given: string): string {
  const path = given.replace(/\$\{fedora\.home\}|\$\{?FEDORA_HOME\}?/, () => home).replaceAll('\\', '/');
  const named = isAbsolute(path) ? path : join(home, path);
  const segments = path.split('/');
  const cut = segments.findIndex((_, at) => at > 0 && segments[at] && isFolder(join(home, ...segments.slice(at))));
  const isCopy = cut > 0 && (!isFolder(named) || isFedoraHome(segments.slice(0, cut).join('/')));
  if (isCopy) return join(home, ...segments.slice(cut));
  if (isFolder(named)) return named;
  throw new Error(
    `--fedora3-storage: the configuration in ${home} names the store ${given}, which is not there. Mount it, or give --fedora3-storage the folder that holds both stores, and --fedora-home this one`,
  );
}

function layoutOfHome(home: string): StorageLayout {
  const config = join(home, 'server', 'config');
  const parameter = parametersOf(home);
  const beans = springElements(join(config, 'spring'));
  const akubra = beans.findLast((bean) => classOf(bean).endsWith('.AkubraLowlevelStorage'));
  // A Spring bean takes the place of the module in fedora.fcfg.
  const [objects, content] = akubra
    ? argumentsOf(akubra.element).map((argument) => folderBehind(beans, argument))
    : [parameter('object_store_base'), parameter('datastream_store_base')];
  const stores =
    objects && content
      ? storePair(relocated(home, objects), relocated(home, content))
      : akubra
        ? undefined
        : storesIn(home);
  if (!stores)
    throw new Error(
      `--fedora3-storage: the configuration in ${home} names no stores that are folders. Give --fedora3-storage the folder that holds them, and --fedora-home this one`,
    );
  return { folder: home, stores, ...tracesIn(home, parameter) };
}

function tracesIn(
  home: string,
  parameter: (name: string) => string | undefined,
): Pick<StorageLayout, 'pidLogs' | 'serverLogs' | 'addresses'> {
  const pidLog = parameter('pidgen_log_dir') || 'pidgen';
  const address = `http://${parameter('fedoraServerHost')}:${parameter('fedoraServerPort')}/${parameter('fedoraAppServerContext') ?? 'fedora'}`;
  return {
    pidLogs: isAbsolute(pidLog)
      ? [pidLog, join(home, 'server', 'pidgen')]
      : [join(home, 'server', pidLog), join(home, pidLog)],
    serverLogs: [join(home, 'server', 'logs')],
    addresses: URL.canParse(address) ? [address] : [],
  };
}

function parametersOf(home: string): (name: string) => string | undefined {
  const all = readXmlFile(join(home, 'server', 'config', 'fedora.fcfg'), (root) => [...descendants(root)]);
  return (name) =>
    all
      .filter((each) => each.local === 'param' && attributeOf(each, 'name') === name)
      .map((each) => attributeOf(each, 'value')?.trim())[0];
}

/** `fedoraHome` may have logs that tell of the objects in another folder. */
export function storageLayout(given: string, fedoraHome?: string): StorageLayout {
  if (!isFolder(given))
    throw new Error(
      `--fedora3-storage: ${given} is ${existsSync(given) ? 'a file. Unpack it, or name its folder' : 'not there'}`,
    );
  const folder = realpathSync(given);
  if (isFedoraHome(folder)) return layoutOfHome(folder);
  const layout = layoutOfFolder(folder);
  if (!fedoraHome || !isFedoraHome(fedoraHome)) return layout;
  const { pidLogs, serverLogs, addresses } = tracesIn(fedoraHome, parametersOf(fedoraHome));
  return {
    ...layout,
    addresses,
    pidLogs: [...layout.pidLogs, ...pidLogs],
    serverLogs: [...layout.serverLogs, ...serverLogs],
  };
}

/** The objects must not come out from under their policies because only their storage was named. */
export function settingsBeside(given: string, hasHome: boolean): { fedoraHome?: string; policies?: string } {
  if (hasHome || !isFolder(given)) return {};
  const folder = realpathSync(given);
  const fedoraHome = [folder, ...(basename(folder) === 'data' ? [dirname(folder)] : [])].find(isFedoraHome);
  const inside = ['.', 'data'].map((name) => join(folder, name, 'fedora-xacml-policies', 'repository-policies'));
  return fedoraHome ? { fedoraHome } : { policies: inside.find(isFolder) };
}
