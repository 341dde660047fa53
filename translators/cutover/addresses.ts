// Puts the proxy's address for Fedora 3's in its answers.
import { toAbsoluteUrls, toLocalUrls } from '../fedora3/local-urls.ts';

/** What a user wrote stays as it is, even if it names the old server. */
const USERS_TEXT = /(<(?:\w+:)?(?:objLabel|dsLabel|label|dsFormatURI|formatURI|dsAltID|item)>[^<]*|\slabel="[^"]*")/;

export const withProxyUrl = (url: string, theirs: readonly string[], ours: string): string =>
  toAbsoluteUrls(theirs.reduce(toLocalUrls, url), ours);

export const withProxyUrls = (document: string, theirs: readonly string[], ours: string): string =>
  document
    .split(USERS_TEXT)
    .map((part, index) => (index % 2 ? part : withProxyUrl(part, theirs, ours)))
    .join('');
