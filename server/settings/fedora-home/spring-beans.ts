// The Spring files of a FEDORA_HOME, as far as the readers of its security settings need them.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { attributeOf } from '../../../translators/xml/parser.ts';
import { childrenNamed, descendants, type Element, textContent } from '../../../translators/xml/tree.ts';
import { readXmlFile } from '../../content/files.ts';

export interface Located {
  readonly file: string;
  readonly element: Element;
}

/** Every element of the folder's own XML files, in the order in which Spring reads them. */
export function springElements(folder: string): Located[] {
  const files = (existsSync(folder) ? readdirSync(folder).sort() : []).map((name) => join(folder, name));
  return files
    .filter((file) => file.endsWith('.xml') && existsSync(file))
    .flatMap((file) => readXmlFile(file, (root) => descendants(root).map((element) => ({ file, element }))));
}

/** A later definition takes the place of an earlier one. */
export const beanNamed = (all: readonly Located[], name: string): Located | undefined =>
  all.findLast(
    ({ element }) =>
      element.local !== 'property' && (attributeOf(element, 'id') ?? attributeOf(element, 'name')) === name,
  );

export const classOf = (bean: Located | undefined): string =>
  (bean && attributeOf(bean.element, 'class')?.trim()) ?? '';

/** A bean's property, in any of the three ways to write one. */
export function propertyOf({ element }: Located, name: string): string | undefined {
  const property = childrenNamed(element, 'property').findLast((child) => attributeOf(child, 'name') === name);
  if (!property) return attributeOf(element, name, 'http://www.springframework.org/schema/p');
  return attributeOf(property, 'value') ?? childrenNamed(property, 'value').map(textContent)[0];
}
