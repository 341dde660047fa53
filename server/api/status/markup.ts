// The pieces that the status page is made of.
import { formatDate } from '../../../translators/model/dates.ts';
import { type Markup, xml } from '../../../translators/xml/escape.ts';

type Cell = string | number | Markup | readonly Markup[] | undefined;

export const count = (value: number): string => value.toLocaleString('en');

export const dateText = (date: number): string => `${formatDate(date).slice(0, 19).replace('T', ' ')} UTC`;

export const time = (date: number): Markup => xml`<time datetime="${formatDate(date)}">${dateText(date)}</time>`;

export const pidLink = (pid: string): Markup => xml`<a href="${`?pid=${encodeURIComponent(pid)}#lookup`}">${pid}</a>`;

export const section = (id: string, title: string, ...content: (Markup | undefined)[]): Markup =>
  xml`<section aria-labelledby="${id}"><h2 id="${id}">${title}</h2>${content}</section>`;

/** The first cell of each row is its heading. */
export function table(columns: readonly string[], rows: readonly (readonly Cell[])[]): Markup {
  const cell = (value: Cell): Markup =>
    typeof value === 'number' ? xml`<td class="number">${count(value)}</td>` : xml`<td>${value}</td>`;
  const heading = (name: string, index: number): Markup =>
    xml`<th scope="col"${typeof rows[0]?.[index] === 'number' ? xml` class="number"` : ''}>${name}</th>`;
  const body = rows.map(([first, ...rest]) => xml`<tr><th scope="row">${first}</th>${rest.map(cell)}</tr>`);
  return xml`<table><thead><tr>${columns.map(heading)}</tr></thead><tbody>${body}</tbody></table>`;
}

/** No more exact than a forecast can be. */
export function roughly(seconds: number): string {
  if (seconds < 60) return 'Less than a minute';
  const [value, unit] =
    seconds < 90 * 60
      ? [seconds / 60, 'minute']
      : seconds < 48 * 3600
        ? [seconds / 3600, 'hour']
        : [seconds / 86_400, 'day'];
  return `About ${count(Math.round(value))} ${unit}${Math.round(value) === 1 ? '' : 's'}`;
}
