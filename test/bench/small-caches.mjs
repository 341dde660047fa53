// Loaded into a proxy, this shrinks each of its caches in memory, so that a small repository overflows them.
import { register } from 'node:module';
import { isMainThread } from 'node:worker_threads';

const CACHES = /\/dist\/server\/.*\/(entry-cache|content-cache|stored-xml|rendered)\.js$/;
const BOUND = /(?<=const CACHE_(BYTES|CHARACTERS) = )[^;]+/;

if (isMainThread) register(import.meta.url);

export async function load(url, context, next) {
  const loaded = await next(url, context);
  if (!CACHES.test(url)) return loaded;
  const source = String(loaded.source);
  if (!BOUND.test(source)) throw new Error(`${url} no longer names its bound as this benchmark expects`);
  return { ...loaded, source: source.replace(BOUND, new URL(import.meta.url).searchParams.get('bytes')) };
}
