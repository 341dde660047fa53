// The findings of `check` as text for a person.

import { contentModels } from '../../translators/fedora3/rels.ts';
import { isBytes } from '../../translators/model/content.ts';
import { formatDate } from '../../translators/model/dates.ts';
import { currentVersion, type Datastream, STATE_NAMES } from '../../translators/model/object.ts';
import { isUri } from '../../translators/model/triple.ts';
import { HAS_MODEL } from '../../translators/model/vocabulary.ts';
import type { ObjectRecord } from '../catalog/record.ts';
import type { Findings } from '../stores/ldp/survey.ts';

const SHOWN = 8;

const count = (n: number, noun: string): string => `${n} ${noun}${n === 1 ? '' : 's'}`;
const indent = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);
const section = (title: string, lines: readonly string[]): string[] =>
  lines.length > 0 ? ['', title, ...indent(lines)] : [];
const atMost = (limit: number, items: readonly string[]): string[] =>
  items.length > limit ? [...items.slice(0, limit), `and ${items.length - limit} more`] : [...items];

function datastreamLine(datastream: Datastream): string {
  const { mimeType, content } = currentVersion(datastream);
  const size = isBytes(content) ? count(content.size, 'byte') : 'by reference';
  return `${datastream.id} (${datastream.controlGroup}): ${mimeType}, ${size}, ${count(datastream.versions.length, 'version')}`;
}

function objectLines({ path, object, metadata }: ObjectRecord): string[] {
  const relationships = metadata['RELS-EXT']
    .filter(({ predicate }) => predicate !== HAS_MODEL)
    .map(({ predicate, object: value }) => `${predicate} ${isUri(value) ? value.uri : JSON.stringify(value.text)}`);
  return [
    `${object.pid} ${JSON.stringify(object.label)}, at ${path}`,
    ...indent([
      `${STATE_NAMES[object.state]}, owner ${JSON.stringify(object.ownerId)}, created ${formatDate(object.createdDate)}`,
      `Models: ${contentModels(object.pid, metadata['RELS-EXT']).join(', ')}`,
      ...atMost(SHOWN, object.datastreams.map(datastreamLine)),
      ...atMost(SHOWN, relationships),
    ]),
  ];
}

export function reportLines({ complete, layouts, guesses, losses, damage, restricted }: Findings): string[] {
  const found = [...layouts].map(
    ([name, layout]) =>
      `${name}: ${count(layout.count, 'object')}${guesses.has(name) ? ', not served with these settings' : ''}`,
  );
  const config = JSON.stringify({ layouts: [...guesses.values()].map(({ entry }) => entry) });
  const lostNamespace = [...guesses.values()].some(({ site }) => site.layout.pid.fromPath);
  const advice = [config, ...(lostNamespace ? ['Set fromPath to the namespace that the PIDs had in Fedora 3.'] : [])];
  return [
    ...section(
      `Layouts in ${complete ? 'the whole repository' : 'a sample (--sample 0 reads all)'}`,
      found.length > 0 ? found : ['No object was found.'],
    ),
    ...section('To serve them, put this in a file and give it as --config', guesses.size > 0 ? advice : []),
    ...section(
      'As a Fedora 3 client would see them',
      [...layouts.values()].flatMap(({ examples }) => examples.flatMap(objectLines)),
    ),
    ...section(
      'Cannot be mapped',
      [...losses].flatMap(([loss, places]) => [loss, `  ${atMost(3, places).join(', ')}`]),
    ),
    ...section(
      'Restricted by the migration',
      [...restricted].map(([kind, pids]) => `${kind}: ${count(pids.length, 'object')} (${atMost(3, pids).join(', ')})`),
    ),
    ...section('Damaged', damage),
  ];
}
