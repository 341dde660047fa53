// The repository's own policies.
import { readdirSync, readFileSync, realpathSync, type Stats, statSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../../translators/model/errors.ts';
import type { NamedPolicy } from '../../../translators/xacml/policy.ts';
import { namedPolicy } from '../../../translators/xacml/read.ts';
import { type Managers, stockPolicies } from '../../../translators/xacml/stock.ts';
import { decodeXml } from '../../../translators/xml/decode.ts';

export interface PolicySource {
  readonly folder?: string;
  /** Whether the built-in policies apply. */
  readonly stock: boolean;
  readonly managers?: Managers;
}

/** What a path leads to. A link to nothing, or to itself, gives undefined. */
function targetOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch (error) {
    if (['ENOENT', 'ELOOP', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
}

/** Everything in the folder and below it. A link to a folder is followed, once. */
function entriesIn(folder: string, seen = new Set<string>()): { path: string; exists: boolean }[] {
  const real = realpathSync(folder);
  if (seen.has(real)) return [];
  seen.add(real);
  return readdirSync(folder)
    .sort()
    .flatMap((name) => {
      const path = join(folder, name);
      const target = targetOf(path);
      return target?.isDirectory() ? entriesIn(path, seen) : { path, exists: target !== undefined };
    });
}

/** Those that Fedora 3 loads: their names end in `.xml`, in lower case. */
export const policyFiles = (folder: string): string[] =>
  entriesIn(folder).flatMap(({ path, exists }) => (exists && path.endsWith('.xml') ? path : []));

/** A link that leads nowhere is passed over, but on the old machine it may have led to a Deny. */
export function danglingLinkWarnings({ folder }: PolicySource): string[] {
  try {
    const links = folder === undefined ? [] : entriesIn(folder).filter(({ exists }) => !exists);
    return links.map(({ path }) => `The link ${path} leads nowhere, so no policy behind it applies`);
  } catch {
    // Loading the policies tells of that.
    return [];
  }
}

/** A folder or file that cannot be read gives a policy with a problem, which denies. */
export function loadPolicies({ folder, stock, managers }: PolicySource): NamedPolicy[] {
  const builtIn = stock ? stockPolicies(managers) : [];
  try {
    const files = folder === undefined ? [] : policyFiles(folder);
    return [...builtIn, ...files.map((file) => namedPolicy(file, () => decodeXml(readFileSync(file))))];
  } catch (error) {
    return [...builtIn, { name: folder ?? '', problem: messageOf(error) }];
  }
}
