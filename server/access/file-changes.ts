import { statSync } from 'node:fs';
import { messageOf } from '../../translators/model/errors.ts';

const EVERY_MS = 1000;

/** Calls `load` now, and whenever the files change. It looks, since notifications miss mounts and replaced files. */
export function watchFiles(files: () => readonly string[], load: () => void): () => void {
  const look = (): string => {
    try {
      return JSON.stringify(
        files().map((file) => [file, (({ ino, ctimeMs, size }) => [ino, ctimeMs, size])(statSync(file))]),
      );
    } catch (error) {
      return messageOf(error);
    }
  };
  let seen = look();
  load();
  const timer = setInterval(() => {
    const [before, now] = [seen, look()];
    seen = now;
    if (now !== before) load();
  }, EVERY_MS);
  return () => clearInterval(timer);
}
