// What the proxy says of itself.
import { readFile } from 'node:fs/promises';
import { parse } from 'yaml';
import { packagePath } from '../../package.ts';
import { type Answer, answer, plainText } from '../answer.ts';
import type { Exchange } from '../route.ts';

export async function ready({ call }: Exchange): Promise<Answer> {
  if (await call.repository.backend.isReady()) return plainText('ready');
  return plainText('The catalog is not complete yet', 503, { 'Retry-After': '5' });
}

let description: string | undefined;

export async function getOpenApi(): Promise<Answer> {
  description ??= JSON.stringify(parse(await readFile(packagePath('openapi/fedora3.yaml'), 'utf8')));
  return answer('application/json', description);
}
