import { existsSync } from 'node:fs';
import { join } from 'node:path';

// This file runs from server/common/ in tests, and from dist/server/common/ once it is built.
const above = join(import.meta.dirname, '../..');
const ROOT = existsSync(join(above, 'package.json')) ? above : join(above, '..');

/** A file that ships with the package. */
export const packagePath = (path: string): string => join(ROOT, path);
