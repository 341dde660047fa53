// The OpenAPI description that comes with the package.
import { readFile } from 'node:fs/promises';
import { parse } from 'yaml';
import type { OpenApi } from '../../translators/fedora3/answers/wadl.ts';
import { packagePath } from '../common/package.ts';

let description: OpenApi | undefined;

export async function readOpenApi(): Promise<OpenApi> {
  description ??= parse(await readFile(packagePath('openapi/fedora3.yaml'), 'utf8')) as OpenApi;
  return description;
}
