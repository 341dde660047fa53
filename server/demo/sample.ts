// Loads the sample repository: one object as a migration left it in Fedora 4, and the rest through the proxy.
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { packagePath } from '../common/package.ts';

/** One request that builds content in Fedora 4. `{{root}}` stands for the container. */
export interface RecordedRequest {
  readonly method: string;
  readonly url: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string;
  readonly base64?: string;
  readonly status: number;
}

const FOLDER = packagePath('examples/sample');

export async function replay(requests: readonly RecordedRequest[], root: string): Promise<void> {
  const fill = (text: string): string => text.replaceAll('{{root}}', root);
  for (const { method, url, headers, body = '', base64, status } of requests) {
    // Always bytes, since for a string fetch would add a Content-Type.
    const bytes = base64 === undefined ? Buffer.from(fill(body)) : Buffer.from(base64, 'base64');
    const response = await fetch(fill(url), { method, headers, body: bytes, redirect: 'manual' });
    const text = await response.text();
    if (response.status !== status)
      throw new Error(`${method} ${fill(url)} answered ${response.status}: ${text.slice(0, 400)}`);
  }
}

export async function loadMigratedSample(fedora4: string): Promise<void> {
  await replay(JSON.parse(await readFile(join(FOLDER, 'migrated.json'), 'utf8')), fedora4);
}

export async function ingestSample(proxy: string, login: string): Promise<void> {
  const headers = { authorization: `Basic ${btoa(login)}`, 'content-type': 'text/xml' };
  for (const name of (await readdir(FOLDER)).filter((file) => file.endsWith('.xml'))) {
    const body = await readFile(join(FOLDER, name), 'utf8');
    await replay(
      [{ method: 'POST', url: '{{root}}/objects/new?logMessage=Sample', headers, body, status: 201 }],
      proxy,
    );
  }
}
