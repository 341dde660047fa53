// What a browser sees where no XML is asked for.
import { formatDate, type Instant } from '../../model/dates.ts';
import { type DatastreamVersion, type DigitalObject, STATE_NAMES } from '../../model/object.ts';
import { Markup, xml } from '../../xml/escape.ts';
import { type DatastreamProfile, objectUrl, profileFields, type Viewpoint } from './profiles.ts';
import { FEDORA_VERSION, type RepositoryInfo } from './repository.ts';

type Cell = string | number | boolean | Markup;

const STYLE = new Markup(`
:root { color-scheme: light dark; font: 1rem/1.5 system-ui, sans-serif }
body { max-width: 60rem; margin: 2rem auto; padding: 0 1rem }
label { display: inline-block; margin-right: 1rem }
input, textarea { max-width: 100% }
nav a { margin-right: 1rem }
table { border-collapse: collapse; margin: 1rem 0 }
th, td { padding: .3rem 1.5rem .3rem 0; border-bottom: 1px solid #8884; text-align: left; vertical-align: top }
td { overflow-wrap: anywhere }`);

export const link = (url: string, text: string): Markup => xml`<a href="${url}">${text}</a>`;

/** Scripts tell a page from XML by its bare `<html>` tag. */
export function page(title: string, body: Markup | Markup[], links: Markup[] = [], windowTitle = title): string {
  return xml`<!doctype html>
<html>
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${windowTitle}</title><style>${STYLE}</style></head>
<body lang="en"><nav>${links}</nav><main><h1>${title}</h1>\n${body}</main></body>
</html>\n`.text;
}

export function facts(rows: readonly (readonly [string, Cell])[]): Markup {
  return xml`<table>${rows.map(([name, value]) => xml`<tr><th scope="row">${name}</th><td>${value}</td></tr>\n`)}</table>`;
}

export function table(headings: readonly string[], rows: readonly (readonly Cell[])[]): Markup {
  const head = headings.map((heading) => xml`<th scope="col">${heading}</th>`);
  return xml`<table><tr>${head}</tr>\n${rows.map((row) => xml`<tr>${row.map((cell) => xml`<td>${cell}</td>`)}</tr>\n`)}</table>`;
}

export const dated = (asOf: Instant | undefined): string =>
  asOf === undefined ? '' : `?asOfDateTime=${formatDate(asOf)}`;
const datastreamUrl = ({ baseUrl, pid }: Viewpoint, id: string): string =>
  `${objectUrl(baseUrl, pid)}/datastreams/${encodeURIComponent(id)}`;

/** Scripts know some pages by Fedora 3's window titles, which differ in one `word`. */
export function objectPage(
  { baseUrl, pid, asOf }: Viewpoint,
  title: string,
  body: Markup | Markup[],
  word?: string,
): string {
  const url = objectUrl(baseUrl, pid);
  const links = [
    link(`${baseUrl}/describe`, 'Repository'),
    link(url + dated(asOf), 'Profile'),
    link(`${url}/datastreams${dated(asOf)}`, 'Datastreams'),
    link(`${url}/methods${dated(asOf)}`, 'Methods'),
    link(`${url}/versions`, 'History'),
    link(`${url}/objectXML`, 'FOXML'),
  ];
  const heading = asOf === undefined ? title : `${title}, as of ${formatDate(asOf)}`;
  return page(heading, body, links, word && `Object ${word} HTML Presentation`);
}

export function repositoryPage(info: RepositoryInfo): string {
  return page(
    info.name,
    facts([
      ['Base URL', info.baseUrl],
      ['Version', FEDORA_VERSION],
      ['PID namespace', info.pidNamespace],
      ['OAI namespace', info.oaiDomain],
      ['Administrators', info.adminEmails.join(', ')],
    ]),
  );
}

export function pidListPage(pids: readonly string[]): string {
  return page('Reserved PIDs', xml`<ul>${pids.map((pid) => xml`<li>${pid}</li>`)}</ul>`);
}

export function objectProfilePage(viewpoint: Viewpoint, object: DigitalObject, models: readonly string[]): string {
  const rows = [
    ['Label', object.label],
    ['Owner', object.ownerId],
    ['State', STATE_NAMES[object.state]],
    ['Content models', xml`${models.map((model) => xml`<div>${model}</div>`)}`],
    ['Created', formatDate(object.createdDate)],
    ['Last modified', formatDate(object.lastModifiedDate)],
  ] as const;
  return objectPage(viewpoint, object.pid, facts(rows), 'Profile');
}

export function objectHistoryPage(viewpoint: Viewpoint, dates: readonly Instant[]): string {
  const url = `${objectUrl(viewpoint.baseUrl, viewpoint.pid)}/datastreams`;
  const items = dates.map((date) => xml`<li>${link(url + dated(date), formatDate(date))}</li>\n`);
  return objectPage(viewpoint, `History of ${viewpoint.pid}`, xml`<ol>${items}</ol>`, 'History');
}

export function datastreamListPage(
  viewpoint: Viewpoint,
  list: readonly DatastreamVersion[],
  word = 'Datastreams',
): string {
  const rows = list.map(({ datastream: { id }, version }) => {
    const [url, query] = [datastreamUrl(viewpoint, id), dated(viewpoint.asOf)];
    return [link(url + query, id), version.label, version.mimeType, link(`${url}/content${query}`, 'Content')];
  });
  return objectPage(viewpoint, `Datastreams of ${viewpoint.pid}`, table(['Id', 'Label', 'Type', 'View'], rows), word);
}

function versionFacts(viewpoint: Viewpoint, profile: DatastreamProfile): Markup {
  const content = `${datastreamUrl(viewpoint, profile.datastream.id)}/content${dated(profile.version.created)}`;
  return facts([...profileFields(viewpoint, profile), ['Content', link(content, 'View')]]);
}

export function datastreamProfilePage(viewpoint: Viewpoint, profile: DatastreamProfile): string {
  const { id } = profile.datastream;
  const history = xml`<p>${link(`${datastreamUrl(viewpoint, id)}/history`, 'All versions')}</p>`;
  return objectPage(viewpoint, `${viewpoint.pid}/${id}`, [versionFacts(viewpoint, profile), history]);
}

export function datastreamHistoryPage(viewpoint: Viewpoint, id: string, history: readonly DatastreamProfile[]): string {
  const versions = history.map((profile) => xml`<h4>${profile.version.id}</h4>${versionFacts(viewpoint, profile)}`);
  // Scripts know the page by this heading.
  return objectPage(viewpoint, `History of ${viewpoint.pid}/${id}`, [
    xml`<h3>Datastream History View</h3>`,
    ...versions,
  ]);
}
