// For generated documents whose exact bytes no client depends on. xmlbuilder2 writes them.
import { create, fragment } from 'xmlbuilder2';
import { escapeMatches, toXmlText } from './escape.ts';

type Builder = ReturnType<typeof create>;
type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

/** A child is an element or text. An attribute without a value is left out. */
export interface Tag {
  readonly name: string;
  readonly attributes: Attributes;
  readonly children: readonly (Tag | string)[];
}

export const tag = (
  name: string,
  attributes: Attributes = {},
  ...children: (Tag | string | readonly Tag[])[]
): Tag => ({
  name,
  attributes,
  children: children.flat(),
});

/** xmlbuilder2 leaves alone whatever looks like a reference, and white space that a parser would change. */
const literal = (text: string, inAttribute: boolean): string =>
  escapeMatches(toXmlText(text), inAttribute ? /[&\t\n\r]/g : /[&\r]/g);

function append(parent: Builder, { name, attributes, children }: Tag): Builder {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined);
  const element = parent.ele(
    name,
    Object.fromEntries(given.map(([key, value]) => [key, literal(String(value), true)])),
  );
  for (const child of children) {
    if (typeof child === 'string') element.txt(literal(child, false));
    else append(element, child);
  }
  return parent;
}

export const buildDocument = (root: Tag): string =>
  `${append(create({ version: '1.0', encoding: 'UTF-8' }), root).end({ prettyPrint: true })}\n`;

/** For a document that is written piece by piece. `depth` is the element's level in it. */
export const buildFragment = (element: Tag, depth: number): string =>
  `${append(fragment(), element).end({ prettyPrint: true, offset: depth })}\n`;
