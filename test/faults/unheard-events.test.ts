// A broker takes a subscription to any topic, so being subscribed says nothing about hearing of changes.
import { describe, expect, inject, test } from 'vitest';
import { runCli } from '../support/cli.ts';
import { objectUrl, replaceValue } from '../support/fedora4.ts';
import { useProxy } from '../support/proxy.ts';
import { eventually } from './state.ts';

const metricsOf = async (proxy) => (await fetch(new URL('/metrics', proxy.url))).text();
const UNUSED = `${inject('events')}/topic/unused`;

describe('on a topic that Fedora 4 does not publish to', () => {
  const proxy = useProxy({ events: UNUSED, maxAge: 1, sweepHours: 0 });

  test('records expire as they do without events', async () => {
    await proxy.must('POST', '/objects/unheard:1?label=Old');
    await replaceValue(objectUrl(proxy.root, 'unheard:1'), 'dcterms:title', '"New"');
    await eventually(async () => expect(await proxy.labelOf('unheard:1')).toBe('New'));
  });

  test('the metrics, the status page and the log say so', async () => {
    await eventually(async () => expect(await metricsOf(proxy)).toContain('part_up{part="events"} 0'));
    expect(await metricsOf(proxy)).toContain('fcrepo3_proxy_events_trusted 0');
    expect(await proxy.text('/admin/status')).toContain('publishes nothing to /topic/unused');
    expect(proxy.logs.filter(({ msg }) => msg.includes('publishes nothing'))).toHaveLength(1);
  });

  test('check finds it out', async () => {
    const check = (events) => runCli('check', '--fedora4', proxy.root, '--events', events, '--test-events');
    expect(await check(UNUSED)).toMatchObject({ code: 1, stdout: expect.stringContaining('publishes nothing') });
    expect(await check(inject('events'))).toMatchObject({ code: 0, stdout: expect.stringContaining('events arrive') });
  });

  test('once the topic is right, events are trusted without a write by any client', async () => {
    await proxy.restart({ events: inject('events') });
    await eventually(async () => expect(await metricsOf(proxy)).toContain('fcrepo3_proxy_events_trusted 1'));
  });

  test('a read-only proxy trusts them only when it has seen one', async () => {
    await proxy.restart({ readOnly: true, maxAge: 60 });
    expect(await metricsOf(proxy)).toContain('fcrepo3_proxy_events_trusted 0');
    await replaceValue(objectUrl(proxy.root, 'unheard:1'), 'dcterms:title', '"Newer"');
    await eventually(async () => expect(await metricsOf(proxy)).toContain('fcrepo3_proxy_events_trusted 1'));
  });
});
