// The short names that Fedora 3 expands before a query is parsed.
import { NS } from '../../model/vocabulary.ts';

export type Aliases = Readonly<Record<string, string>>;

export const MULGARA = 'http://mulgara.org/mulgara#';

export const STOCK_ALIASES: Aliases = {
  fedora: 'info:fedora/',
  'fedora-model': NS.model,
  'fedora-view': NS.view,
  'fedora-rels-ext': NS.rel,
  dc: NS.dc,
  rdf: NS.rdf,
  'xml-schema': NS.xsd,
  mulgara: MULGARA,
};

/** `<#ri>` and `<#xsd>` are relative to this. */
export const GRAPH_BASE = 'rmi://localhost/fedora';
export const INDEX_GRAPH = `${GRAPH_BASE}#ri`;

export function expandUri(uri: string, aliases: Aliases): string {
  const [, name = '', rest] = /^([^:]*):(?!\/\/)(.*)$/s.exec(uri) ?? [];
  return Object.hasOwn(aliases, name) ? `${aliases[name]}${rest}` : uri;
}

/** Replaces `<ALIAS:` and `^^ALIAS:name` as plain text, even inside a literal, as Fedora 3 does. */
export function expandText(text: string, aliases: Aliases): string {
  return text
    .replace(/<([\w.-]+:)/g, (_, name: string) => `<${expandUri(name, aliases)}`)
    .replace(/\^\^([\w.-]+:\w+)/g, (whole, name: string) => {
      const uri = expandUri(name, aliases);
      return uri === name ? whole : `^^<${uri}>`;
    });
}
