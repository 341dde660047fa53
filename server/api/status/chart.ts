// The progress of the move, as a picture that needs no script.
import { type Markup, xml } from '../../../translators/xml/escape.ts';
import type { Sample } from '../../cutover/progress.ts';
import { count, dateText } from './markup.ts';

const [WIDTH, HEIGHT] = [540, 170];
const [LEFT, TOP, BOTTOM] = [76, 12, 144];

/** The samples are in order of time, and the last is the present. */
export function progressChart(samples: readonly Sample[], total: number): Markup {
  const [start = 0] = samples[0] ?? [];
  const [end = 0, moved = 0] = samples.at(-1) ?? [];
  const highest = Math.max(total, ...samples.map(([, value]) => value), 1);
  const x = (date: number): number => LEFT + Math.round(((WIDTH - LEFT) * (date - start)) / Math.max(end - start, 1));
  const y = (value: number): number => BOTTOM - Math.round(((BOTTOM - TOP) * value) / highest);
  const points = samples.map(([date, value]) => `${x(date)},${y(value)}`).join(' ');
  const grid = [...new Set([0, Math.round(highest / 2), highest])].map(
    (value) =>
      xml`<line class="grid" x1="${LEFT}" x2="${WIDTH}" y1="${y(value)}" y2="${y(value)}"/><text x="${LEFT - 8}" y="${y(value) + 4}" text-anchor="end">${count(value)}</text>`,
  );
  const label = `Objects that have left Fedora 3 since ${dateText(start)}: now ${count(moved)} of ${count(total)}`;
  return xml`<svg viewBox="${`0 0 ${WIDTH} ${HEIGHT}`}" role="img" aria-label="${label}">${grid}
<polygon class="area" points="${`${LEFT},${BOTTOM} ${points} ${x(end)},${BOTTOM}`}"/><polyline class="line" points="${points}"/>
<text x="${LEFT}" y="${HEIGHT - 6}">${dateText(start)}</text><text x="${WIDTH}" y="${HEIGHT - 6}" text-anchor="end">now</text></svg>`;
}
