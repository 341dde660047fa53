// The OpenAPI description that comes with the package.
import { readFile } from 'node:fs/promises';
import { parse } from 'yaml';
import { packagePath } from '../package.ts';

export interface OpenApi {
  readonly paths: Readonly<Record<string, unknown>>;
}

let description: OpenApi | undefined;

export async function readOpenApi(): Promise<OpenApi> {
  description ??= parse(await readFile(packagePath('openapi/fedora3.yaml'), 'utf8')) as OpenApi;
  return description;
}
