// The forms of findObjects and the resource index. They need no script.
import { type Markup, xml } from '../../xml/escape.ts';
import { link, page, table } from '../answers/html-pages.ts';
import { objectUrl } from '../answers/profiles.ts';
import { type ObjectFields, SEARCH_FIELDS } from './fields.ts';
import type { SearchPage } from './results.ts';

/** What the form is filled in with. */
export interface SearchForm {
  readonly terms: string;
  readonly query: string;
  readonly resultFields: readonly string[];
  readonly pageSize: number;
}

const EXAMPLE = `SELECT ?object ?label
WHERE { ?object <fedora-model:label> ?label }
LIMIT 20`;

const navigation = (baseUrl: string): Markup[] => [
  link(`${baseUrl}/describe`, 'Repository'),
  link(`${baseUrl}/objects`, 'Find objects'),
  link(`${baseUrl}/risearch`, 'Resource index'),
];

const checkbox = (name: string, checked = false): Markup =>
  xml`<label><input type="checkbox" name="${name}" value="true"${checked ? xml` checked` : ''}> ${name}</label>\n`;
const choice = (label: string, name: string, values: readonly string[]): Markup =>
  xml`<label>${label} <select name="${name}">${values.map((value) => xml`<option value="${value}">${value || 'default'}</option>`)}</select></label>\n`;

function resultTable(baseUrl: string, action: string, { resultFields, objects, cursor, token }: SearchPage): Markup {
  if (objects.length === 0) return xml`<p>No objects were found.</p>`;
  const cell = (fields: ObjectFields, name: string): Markup =>
    xml`${fields[name]?.map((value) => xml`<div>${name === 'pid' ? link(objectUrl(baseUrl, value), value) : value}</div>`)}`;
  const rows = objects.map((fields) => resultFields.map((name) => cell(fields, name)));
  return xml`<h2>Objects ${cursor + 1} to ${cursor + objects.length}</h2>
${table(resultFields, rows)}${token && xml`<p>${link(`${action}?sessionToken=${token}`, 'Next page')}</p>`}`;
}

export function findObjectsPage(baseUrl: string, action: string, form: SearchForm, result?: SearchPage): string {
  const shown = form.resultFields.length > 0 ? form.resultFields : ['pid', 'label', 'title'];
  const body = xml`<form action="${action}">
<p><label>A phrase in any field <input name="terms" size="50" value="${form.terms}"></label><br>
<small><code>*</code> stands for any text and <code>?</code> for one character, as in <code>harbo*</code>.</small></p>
<p><label>Or conditions <input name="query" size="50" value="${form.query}"></label><br>
<small>All must hold, as in <code>pid~demo:* title~'old map' mDate&gt;=2020-01-31</code>.</small></p>
<fieldset><legend>Fields to show</legend>\n${SEARCH_FIELDS.map((name) => checkbox(name, shown.includes(name)))}</fieldset>
<p><label>Page size <input type="number" name="maxResults" min="1" required value="${form.pageSize}"></label>
<button>Search</button></p>
</form>
${result && resultTable(baseUrl, action, result)}`;
  return page('Find objects', body, navigation(baseUrl));
}

export function risearchPage(baseUrl: string): string {
  const formats = ['', 'CSV', 'TSV', 'Simple', 'Sparql', 'json', 'count', 'N-Triples', 'Turtle', 'RDF/XML'];
  const body = xml`<form action="${baseUrl}/risearch">
<p>${choice('Find', 'type', ['tuples', 'triples'])}${choice('Language', 'lang', ['sparql', 'itql', 'spo'])}${choice('Format', 'format', formats)}</p>
<p><label>Query<br><textarea name="query" rows="10" cols="80" required>${EXAMPLE}</textarea></label></p>
<p><label>Template, to make triples from rows<br><textarea name="template" rows="2" cols="80"></textarea></label></p>
<p><label>Limit <input type="number" name="limit" min="0" value="1000"></label>
${checkbox('distinct')}<input type="hidden" name="dt" value="on"><button>Run</button></p>
</form>
<p>SPO and CONSTRUCT find triples, which come as N-Triples, Turtle or RDF/XML.
Tools that speak SPARQL 1.1 can use <code>${baseUrl}/sparql</code>.</p>`;
  return page('Resource index', body, navigation(baseUrl));
}
