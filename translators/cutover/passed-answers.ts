// What the proxy changes in an answer of Fedora 3's that it passes on.
import { toAbsoluteUrls, toLocalUrls } from '../fedora3/datastreams/local-urls.ts';

/** What a user wrote stays as it is, even if it names the old server. */
const USERS_TEXT = /(<(?:\w+:)?(?:objLabel|dsLabel|label|dsFormatURI|formatURI|dsAltID|item)>[^<]*|\slabel="[^"]*")/;

export const withProxyUrl = (url: string, theirs: readonly string[], ours: string): string =>
  toAbsoluteUrls(theirs.reduce(toLocalUrls, url), ours);

/** For some seconds after the proxy has read an object's FOXML, Fedora 3 shows this for an empty value. */
const STIRRED_UP = /(<(?:\w+:)?dsInfoType>)UNSPECIFIED(?=<)/g;

export const passedDescription = (document: string, theirs: readonly string[], ours: string): string =>
  document
    .replace(STIRRED_UP, '$1')
    .split(USERS_TEXT)
    .map((part, index) => (index % 2 ? part : withProxyUrl(part, theirs, ours)))
    .join('');
