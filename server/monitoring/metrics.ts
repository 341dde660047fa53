// Turns the counts and the health into Prometheus metrics, when they are asked for. No label holds a caller's text.
import { Counter, collectDefaultMetrics, Gauge, type Metric, Registry } from 'prom-client';
import type { Health } from './health.ts';
import { DURATIONS, type Traffic } from './traffic.ts';

export const METRICS_TYPE = Registry.PROMETHEUS_CONTENT_TYPE;
const PREFIX = 'fcrepo3_proxy_';

let ofProcess: Registry | undefined;

/** Node's own are only watched once someone has asked for them. */
function processMetrics(): Registry {
  if (!ofProcess) {
    ofProcess = new Registry();
    collectDefaultMetrics({ register: ofProcess });
    // These gauges are named as counters, which Prometheus's own checker refuses.
    for (const kind of ['handles', 'requests', 'resources'])
      ofProcess.removeSingleMetric(`nodejs_active_${kind}_total`);
  }
  return ofProcess;
}

function requests({ operations }: Traffic): Metric {
  const labelNames = ['operation', 'status'];
  const counter = new Counter({
    name: `${PREFIX}requests_total`,
    help: 'Requests answered',
    labelNames,
    registers: [],
  });
  for (const [operation, { byStatus }] of operations)
    for (const [status, count] of byStatus) counter.inc({ operation, status }, count);
  return counter;
}

/** prom-client's Histogram takes only single observations, so this stands in for one. */
function durations({ operations }: Traffic): Metric {
  const name = `${PREFIX}request_duration_seconds`;
  const values = [...operations].flatMap(([operation, { byDuration, seconds }]) => {
    let count = 0;
    const buckets = DURATIONS.map((limit, index) => {
      count += byDuration[index] ?? 0;
      const le = Number.isFinite(limit) ? limit : '+Inf';
      return { metricName: `${name}_bucket`, labels: { operation, le }, value: count };
    });
    return [
      ...buckets,
      { metricName: `${name}_sum`, labels: { operation }, value: seconds },
      { metricName: `${name}_count`, labels: { operation }, value: count },
    ];
  });
  const help = 'Time from the start of a request to the end of its answer';
  return { name, get: async () => ({ name, help, type: 'histogram', values }) } as unknown as Metric;
}

function parts(health: Health): Metric {
  const gauge = new Gauge({
    name: `${PREFIX}part_up`,
    help: 'Whether a part works',
    labelNames: ['part'],
    registers: [],
  });
  for (const part of ['fedora4', 'events', 'broker', 'outbox', 'storage', 'catalog'] as const)
    if (health[part].state !== 'off') gauge.set({ part }, Number(health[part].state === 'up'));
  return gauge;
}

const inSeconds = (ms: number | undefined): number | undefined => ms && ms / 1000;

function gauges(
  { running }: Traffic,
  { checkedAt, ready, readOnly, events, outbox, storage, fixity, catalog }: Health,
): Metric[] {
  const outboxAge = outbox.waiting && Math.max(checkedAt - (outbox.oldestAt ?? checkedAt), 0);
  const figures: [name: string, help: string, value: number | boolean | undefined][] = [
    ['ready', 'Whether /readyz answers 200', ready],
    ['read_only', 'Whether writes are refused', readOnly],
    ['requests_running', 'Requests being answered', running],
    ['event_lag_seconds', "How long the oldest of the store's events has waited", inSeconds(events.lagMs)],
    [
      'events_trusted',
      'Whether events are seen to arrive, so that a change shows at once',
      events.state === 'off' ? undefined : catalog.isLive,
    ],
    ['outbox_messages', 'Messages that wait for the broker', outbox.waiting],
    ['outbox_age_seconds', 'The age of the oldest of them', inSeconds(outboxAge)],
    ['catalog_objects', 'Objects in the catalog', catalog.objects],
    ['catalog_completed_timestamp_seconds', 'When all of the store had last been read', inSeconds(catalog.completedAt)],
    ['crawl_waiting', 'Resources found and not yet read', catalog.waiting],
    ['open_writes', 'Writes that are running or are yet to be tidied', catalog.openWrites],
    [
      'storage_changed_files',
      "Files of Fedora 3's storage that have changed while it is said to be off",
      storage.changedFiles,
    ],
    [
      'fixity_age_seconds',
      'How long ago verify last ended a full pass over the store',
      fixity && Math.max(checkedAt - fixity.completedAt, 0) / 1000,
    ],
    ['fixity_faults', 'Objects that this pass did not find intact', fixity?.faults],
  ];
  return figures.flatMap(([name, help, value]) => {
    if (value === undefined) return [];
    const gauge = new Gauge({ name: PREFIX + name, help, registers: [] });
    gauge.set(Number(value));
    return gauge;
  });
}

export function writeMetrics(traffic: Traffic, health: Health): Promise<string> {
  const registry = Registry.merge([processMetrics()]);
  for (const metric of [requests(traffic), durations(traffic), parts(health), ...gauges(traffic, health)])
    registry.registerMetric(metric);
  return registry.metrics();
}
