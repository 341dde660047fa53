// The URLs that a site has closed to visitors or to plain HTTP, before any policy is asked.

export interface UrlRule {
  /** For the path below the context path, decoded. */
  readonly pattern: RegExp;
  readonly method?: string;
  readonly required: boolean;
}

/** In each list, the first rule that fits decides. */
export interface UrlRules {
  readonly login: readonly UrlRule[];
  readonly https: readonly UrlRule[];
}

export const EVERYWHERE: readonly UrlRule[] = [{ pattern: /^/, required: true }];

/** Rules that require nothing are dropped, so that they cost a request nothing. */
export const effective = (rules: readonly UrlRule[]): readonly UrlRule[] =>
  rules.slice(0, rules.findLastIndex(({ required }) => required) + 1);

export const requires = (rules: readonly UrlRule[], method: string, path: string): boolean =>
  rules.find((rule) => (rule.method ?? method) === method && rule.pattern.test(path))?.required ?? false;

/** A pattern as Spring Security reads it: `*` and `?` stay within a segment, and a segment `**` stands for any number. */
export function antPattern(pattern: string): RegExp {
  if (pattern === '**') return /^/;
  const segments = pattern.replace(/(?<=.)\/+$/, '').split(/\/+/);
  const parts = segments.map((segment, index) => {
    const literal = segment.replace(/[.+^${}()|[\]\\]/g, '\\$&');
    if (segment === '**' && index > 0) return '(?:/[^/]*)*';
    return (index > 0 ? '/' : '') + literal.replaceAll('?', '[^/]').replace(/\*+/g, '[^/]*');
  });
  return new RegExp(`^${parts.join('')}$`, 'i');
}
