// The status page. It has no script, and loads nothing.

import { createHash } from 'node:crypto';
import { Markup, xml } from '../../../translators/xml/escape.ts';
import { type Condition, MOST_COUNTED } from '../../monitoring/health.ts';
import { progressChart } from './chart.ts';
import { lookupSection } from './lookup.ts';
import { count, pidLink, roughly, section, table, time } from './markup.ts';
import type { CutoverStatus, JobStatus, Status } from './status.ts';
import { STYLE } from './style.ts';

export const CONTENT_POLICY = `default-src 'none'; style-src 'sha256-${createHash('sha256').update(STYLE).digest('base64')}'; form-action 'self'; frame-ancestors 'none'`;

const STATES = { up: 'Up', down: 'Down', off: 'Off' };
const JOBS = { migrate: 'A move', back: 'A move back to Fedora 3', verify: 'A verification' };

function healthSection({ health, cutover }: Status): Markup {
  const { fedora4, events, broker, outbox, storage, fixity, catalog } = health;
  const row = (name: string, { state, problem }: Condition, detail: Markup | string) => [
    name,
    xml`<span class="${state}">${STATES[state]}</span>`,
    problem ?? (state === 'off' ? 'Not configured' : detail),
  ];
  const read = (date?: number): Markup =>
    date ? xml`Last indexed in full at ${time(date)}.` : xml`Still being indexed.`;
  const freshness = `Other applications' changes show ${catalog.isLive ? 'at once' : 'after a delay'}.`;
  const waiting = `${count(outbox.waiting ?? 0)}${outbox.waiting === MOST_COUNTED ? ' or more' : ''}`;
  const rows = [
    ...(cutover && cutover.fedora3.state !== 'off'
      ? [row('Fedora 3', cutover.fedora3, `Answered in ${cutover.fedora3.answerMs} ms.`)]
      : []),
    ...(storage.state === 'off'
      ? []
      : [
          row(
            "Fedora 3's storage",
            storage,
            storage.warning ? xml`<span class="down">${storage.warning}.</span>` : 'It can be read.',
          ),
        ]),
    row(health.store, fedora4, `Answered in ${fedora4.answerMs} ms.`),
    row(
      `Events from ${health.store}`,
      events,
      catalog.isLive
        ? `They arrive, ${count(Math.round(events.lagMs ?? 0))} ms behind.`
        : 'Subscribed, but not relied on until they are seen to arrive on time.',
    ),
    row(
      'Message broker',
      broker.problem || !outbox.problem ? broker : outbox,
      `${waiting} update messages are waiting to be sent.`,
    ),
    row(
      `Catalog of ${health.store}`,
      catalog,
      xml`${count(catalog.objects ?? 0)} objects. ${read(catalog.completedAt)} ${freshness}`,
    ),
    ...(cutover ? [row('Catalog of Fedora 3', cutover.index, read(cutover.index.completedAt))] : []),
  ];
  const audit =
    fixity &&
    xml`<p>The last full fixity audit ended at ${time(fixity.completedAt)}. Of ${count(fixity.objects)} objects, ${count(fixity.faults)} were not intact.</p>`;
  return section(
    'health',
    'Health',
    table(['Part', 'State', 'Detail'], rows),
    xml`<p class="faint">The catalog is the proxy's own index of the objects.</p>`,
    audit,
  );
}

function jobLine({ kind, startedAt, done, total, secondsLeft }: JobStatus): Markup {
  const extent = total === undefined ? 'is listing the objects' : `has done ${count(done)} of ${count(total)}`;
  const left =
    secondsLeft === undefined ? '' : xml` <strong>${roughly(secondsLeft)} left</strong>, at the rate so far.`;
  return xml`<p>${JOBS[kind]} began at ${time(startedAt)}, and ${extent}.${left}</p>`;
}

const idleLine = (remaining: number): Markup =>
  remaining > 0
    ? xml`<p>This proxy is not moving objects now. <code>fcrepo3-proxy migrate --all</code> moves the rest.</p>`
    : xml`<p>Nothing is waiting to move. Run <code>fcrepo3-proxy verify</code> before you switch Fedora 3 off.</p>`;

function moveSection(
  { progress, jobs, newObjects, index }: CutoverStatus,
  store: string,
  now: number,
): Markup | undefined {
  if (!progress) return undefined;
  const { moved, purged, copied, waiting, failed, samples } = progress;
  const [gone, total] = [moved + purged, moved + purged + copied + waiting];
  const details = [
    [failed, 'failed'],
    [copied, 'copied but answered from Fedora 3'],
    [purged, 'purged since their move'],
  ] as const;
  const asides = details.filter(([number]) => number > 0).map(([number, words]) => `, ${count(number)} ${words}`);
  return section(
    'move',
    'The move',
    xml`<p><strong>${count(gone)} of ${count(total)} objects moved</strong> (${Math.floor((100 * gone) / Math.max(total, 1))}%)${asides}.</p>
<p>New objects go to ${newObjects === 'fedora3' ? 'Fedora 3' : store}.</p>`,
    ...jobs.map(jobLine),
    jobs.length === 0 && index.completedAt ? idleLine(total - gone) : undefined,
    progressChart([...(samples.length > 0 ? samples : [[now - 60_000, gone] as const]), [now, gone]], total),
  );
}

function failuresSection({ failures, progress, listingGap }: CutoverStatus): Markup {
  const rows = failures.map(({ pid, reason, cause, advice }) => [
    pidLink(pid),
    xml`${cause}<br><span class="faint">${reason}</span>`,
    advice,
  ]);
  const more = (progress?.failed ?? 0) - rows.length;
  return section(
    'failures',
    'Failures',
    listingGap ? xml`<p>Fedora 3 may have objects that the proxy has not seen. ${listingGap}.</p>` : undefined,
    rows.length > 0
      ? xml`<p>These objects have stayed where they were, and the others go on moving.</p><div class="failures">${table(['Object', 'Why it did not move', 'What to do'], rows)}</div>`
      : xml`<p>No object has failed to move.</p>`,
    more > 0 ? xml`<p>And ${count(more)} more. <code>verify</code> lists them all.</p>` : undefined,
  );
}

function shadowSection({ shadow }: CutoverStatus): Markup | undefined {
  if (!shadow) return undefined;
  const rows = shadow.latest.map(({ pid, operation, date, difference }) => [
    pidLink(pid),
    operation,
    time(date),
    xml`<pre>${difference}</pre>`,
  ]);
  return section(
    'shadow',
    'Shadow differences',
    xml`<p>${count(shadow.same)} answers were the same, ${count(shadow.different)} differed, and ${count(shadow.skipped)} were not compared.</p>`,
    rows.length > 0 ? table(['Object', 'Operation', 'When', 'Difference'], rows) : undefined,
  );
}

function clientsSection({ clients, countedSince }: Status): Markup {
  const rows = clients.map(({ address, user, agent, count: calls, lastAt, operations }) => [
    user || 'A visitor',
    xml`${address}<br><span class="faint">${agent}</span>`,
    Object.entries(operations)
      .sort(([, a], [, b]) => b.count - a.count)
      .map(([name, use]) => `${name} (${count(use.count)})`)
      .join(', '),
    calls,
    time(lastAt),
  ]);
  return section(
    'clients',
    'Clients',
    xml`<p>These clients have called this proxy since ${time(Date.parse(countedSince))}. The latest is first.</p>`,
    xml`<div class="clients">${table(['User', 'From', 'Operations', 'Calls', 'Last call'], rows)}</div>`,
  );
}

export function statusPage(status: Status): string {
  const { health, cutover, lookup } = status;
  const verdict = `${health.ready ? 'Ready' : 'Not ready'}${health.readOnly ? ', and read-only' : ''}`;
  return xml`<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>fcrepo3-proxy status</title><style>${new Markup(STYLE)}</style></head>
<body><header><div><h1>fcrepo3-proxy status</h1><p class="faint">${verdict}, at ${time(health.checkedAt)}</p></div>
<form role="search"><label for="pid">Look up a PID</label> <input id="pid" name="pid" value="${lookup?.pid ?? ''}" size="20" required> <button>Show</button></form></header>
<main>${lookup && lookupSection(lookup, health.store)}
<div class="pair">${healthSection(status)}${cutover && moveSection(cutover, health.store, Date.now())}</div>
${cutover && [failuresSection(cutover), shadowSection(cutover)]}${clientsSection(status)}</main></body></html>
`.text;
}
