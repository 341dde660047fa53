import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, vi } from 'vitest';
import { must } from '../support/http.ts';

/** Runs a server until the test ends. */
export function startService([command, ...args], options) {
  const child = spawn(command, args, options);
  const exited = once(child, 'close');
  const service = {
    output: '',
    stop() {
      child.kill();
      return exited;
    },
    /** Fails with all that the server has said, and at once if it has ended. */
    async until(condition) {
      const met = async () => condition();
      const result = await vi
        .waitUntil(async () => child.exitCode !== null || met().catch(() => false), { timeout: 200_000, interval: 100 })
        .catch(() => false);
      if (!result || child.exitCode !== null) throw new Error(`${command} did not come up:\n${service.output}`);
      return result;
    },
  };
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (chunk) => {
      service.output += chunk;
    });
  onTestFinished(service.stop);
  return service;
}

/** Waits until a proxy is ready, and gives its URL. */
export async function readyUrl(service) {
  const url = await service.until(() => /"url":"([^"]+)","msg":"Listening"/.exec(service.output)?.[1]);
  await service.until(() => must('GET', new URL('/readyz', url)));
  return url;
}

/** Uses each part that needs a file or a library of its own: resources, the query processes, libxml2 and OpenAPI. */
export async function expectToServe(url, user, headers) {
  const text = async (method, path) => (await must(method, url + path, { user, headers })).text;
  expect(await text('POST', '/objects/installed:1?label=Installed')).toBe('installed:1');
  expect(await text('GET', '/objects?terms=Installed&pid=true&resultFormat=xml')).toContain('installed:1');
  expect(await text('GET', '/objects/installed:1/validate')).toContain('valid="true"');
  expect(await text('GET', '/../openapi.json')).toContain('getObjectProfile');
}

export async function expectToStop(service) {
  expect(await service.stop()).toEqual([0, null]);
  const lines = service.output
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(lines.at(-1)).toMatchObject({ level: 'info', msg: 'Stopped' });
}
