// findObjects' XML, in the two layouts that Fedora 3 has for it.
import { formatDate, type Instant } from '../../model/dates.ts';
import { NS } from '../../model/vocabulary.ts';
import { type Markup, xml } from '../../xml/escape.ts';
import type { ObjectFields } from './fields.ts';

export interface SearchPage {
  readonly resultFields: readonly string[];
  readonly objects: readonly ObjectFields[];
  /** How many objects came before this page. */
  readonly cursor: number;
  readonly pageSize: number;
  /** Only if more follows. */
  readonly token?: string;
  /** Of this page's token, or else of the one that led here. */
  readonly expires?: Instant;
}

const TYPES = 'http://www.fedora.info/definitions/1/0/types/';

function objectList({ resultFields, objects }: SearchPage): Markup[] {
  return objects.map((fields) => {
    const elements = resultFields.map((name) => fields[name]?.map((value) => xml`      <${name}>${value}</${name}>\n`));
    return xml`  <objectFields>\n${elements}  </objectFields>\n`;
  });
}

function listSession(token: string | undefined, cursor: number, expires: Instant | undefined): Markup {
  const place =
    expires && xml`    <cursor>${cursor}</cursor>\n    <expirationDate>${formatDate(expires)}</expirationDate>\n`;
  return xml`  <listSession>\n${token && xml`    <token>${token}</token>\n`}${place}  </listSession>\n`;
}

export function searchResult(baseUrl: string, page: SearchPage): string {
  const { token, cursor, expires } = page;
  return xml`<?xml version="1.0" encoding="UTF-8"?>
<result xmlns="${TYPES}" xmlns:types="${TYPES}" xmlns:xsi="${NS.xsi}" xsi:schemaLocation="${TYPES} ${baseUrl}/schema/findObjects.xsd">
${token && listSession(token, cursor, expires)}  <resultList>\n${objectList(page)}  </resultList>\n</result>\n`.text;
}

/** What `/search` gives. Its last page repeats the cursor of the page before. */
export function liteSearchResult(page: SearchPage): string {
  const { token, cursor, pageSize, expires, resultFields } = page;
  const session = listSession(token, token ? cursor : cursor - pageSize, expires);
  const body =
    resultFields.length > 0 ? xml`${session}<resultList>\n${objectList(page)}</resultList>` : xml`<resultList />`;
  return xml`<?xml version="1.0" encoding="UTF-8"?>\n<result xmlns="${TYPES}">\n${body}\n</result>\n`.text;
}
