// A durable JMS subscriber on OpenWire, as GSearch is, on an ActiveMQ that is stopped and started again.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect, inject, onTestFinished, test, vi } from 'vitest';
import { freePorts } from '../../server/demo/system.ts';
import { useProxy } from '../support/proxy.ts';

const [openWire, stomp] = await freePorts(2);
const proxy = useProxy({ messages: `stomp://127.0.0.1:${stomp}` });
const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 100 });

async function java(...args) {
  const classpath = readFileSync(join(import.meta.dirname, '../../.cache/clients/jms/classpath'), 'utf8').trim();
  const child = spawn('java', ['-classpath', classpath, 'Subscriber', ...args], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const [lines, ended] = [[], once(child, 'exit')];
  const stop = () => {
    child.kill();
    return ended;
  };
  onTestFinished(stop);
  createInterface(child.stdout).on('line', (line) => lines.push(line));
  await eventually(() => expect(lines).toContain('ready'));
  return { lines, stop };
}

test('each write arrives as a text message, also one made while the broker was down', async () => {
  const startBroker = () => java('broker', join(inject('scratch'), 'broker'), openWire, stomp);
  const broker = await startBroker();
  const { lines } = await java('subscribe', openWire);
  // Delivery is at least once, so a message in flight at the stop may come twice.
  const heard = (...methods) =>
    eventually(() => expect([...new Set(lines)]).toEqual(['ready', ...methods.map((name) => `${name} ${name} jms:1`)]));

  await proxy.must('POST', '/objects/jms:1');
  await proxy.write('jms:1', 'TEXT', 'one');
  await heard('ingest', 'addDatastream');

  await broker.stop();
  await proxy.must('PUT', '/objects/jms:1?label=Unheard');
  await startBroker();
  await proxy.must('DELETE', '/objects/jms:1');
  await heard('ingest', 'addDatastream', 'modifyObject', 'purgeObject');
}, 180_000);
