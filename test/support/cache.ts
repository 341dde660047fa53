// Looks into a proxy's cache of content on disk, which may change meanwhile.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

function unlessGone(look, otherwise) {
  try {
    return look();
  } catch (error) {
    if (error.code === 'ENOENT') return otherwise;
    throw error;
  }
}

const filesIn = (folder) =>
  unlessGone(() => readdirSync(folder, { withFileTypes: true }), []).flatMap((entry) =>
    entry.isDirectory() ? filesIn(join(folder, entry.name)) : join(folder, entry.name),
  );

export const cachedFiles = (proxy) => filesIn(join(proxy.data, 'cache'));

export const fileWith = (proxy, text) =>
  cachedFiles(proxy).find((file) => unlessGone(() => readFileSync(file).includes(text), false));
