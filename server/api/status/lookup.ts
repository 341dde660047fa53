// One object as Fedora 3's clients see it, beside what the store holds.

import { isBytes } from '../../../translators/model/content.ts';
import { currentVersion, type DigitalObject, STATE_NAMES } from '../../../translators/model/object.ts';
import { NS } from '../../../translators/model/vocabulary.ts';
import { type Markup, xml } from '../../../translators/xml/escape.ts';
import type { Resource } from '../../stores/store.ts';
import { count, section, table, time } from './markup.ts';
import type { Lookup } from './status.ts';

const MOST_STATEMENTS = 200;

function shortened(uri: string): string {
  const [prefix, namespace = ''] = Object.entries(NS).find(([, known]) => uri.startsWith(known)) ?? [];
  return prefix ? `${prefix}:${uri.slice(namespace.length)}` : uri;
}

function fedora3View(object: DigitalObject, server = ''): Markup {
  const properties = [
    ['Label', object.label],
    ['State', STATE_NAMES[object.state]],
    ['Owner', object.ownerId],
    ['Created', time(object.createdDate)],
    ['Modified', time(object.lastModifiedDate)],
    ['Audit records', count(object.auditTrail.length)],
  ];
  const datastreams = object.datastreams.map((datastream) => {
    const { mimeType, content } = currentVersion(datastream);
    return [
      datastream.id,
      datastream.controlGroup,
      mimeType,
      datastream.versions.length,
      isBytes(content) ? content.size : 0,
    ];
  });
  return xml`<p>Answered from ${server}.</p>${table(['Property', 'Value'], properties)}
${table(['Datastream', 'Group', 'Type', 'Versions', 'Bytes'], datastreams)}`;
}

function storeView({ url, statements }: Resource): Markup {
  const rows = statements.slice(0, MOST_STATEMENTS).map(({ predicate, object }) => {
    const link =
      'path' in object ? object.path.split('/').at(-1) : 'uri' in object ? shortened(object.uri) : 'A blank node';
    return [shortened(predicate), 'text' in object ? object.text : link];
  });
  const more = statements.length - rows.length;
  return xml`<p><code>${url}</code></p>${table(['Predicate', 'Value'], rows.sort())}${more > 0 ? xml`<p>And ${count(more)} more.</p>` : ''}`;
}

const lacking = (problem: string | undefined, absence: string): Markup =>
  problem ? xml`<p class="down">${problem}</p>` : xml`<p>${absence}</p>`;

export function lookupSection({ pid, view, resource }: Lookup, store: string): Markup {
  const left = view.object ? fedora3View(view.object, view.server) : lacking(view.problem, 'There is no such object.');
  const right = resource.found
    ? storeView(resource.found)
    : lacking(resource.problem, `${store} has nothing under this PID.`);
  return section(
    'lookup',
    pid,
    xml`<div class="pair"><div><h3>Fedora 3 view</h3>${left}</div><div><h3>${store} resource</h3>${right}</div></div>`,
  );
}
