// The repository's own policies.
import { readdirSync, readFileSync, statSync } from 'node:fs';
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

/** Every XML file in the folder and below it. */
export function policyFiles(folder: string): string[] {
  return readdirSync(folder)
    .sort()
    .map((name) => join(folder, name))
    .flatMap((path) => (statSync(path).isDirectory() ? policyFiles(path) : /\.xml$/i.test(path) ? path : []));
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
