import { statSync } from 'node:fs';
import { messageOf } from '../../translators/model/errors.ts';

/**
 * Calls `load` now, and gives a function that calls it again if the files have changed since.
 * It looks at them, since notifications miss mounts and replaced files.
 */
export function reloadOnChange(files: () => readonly string[], load: () => void): () => void {
  const look = (): string => {
    try {
      return JSON.stringify(
        files().map((file) => {
          const { ino, ctimeMs, size } = statSync(file, { throwIfNoEntry: false }) ?? {};
          return [file, ino, ctimeMs, size];
        }),
      );
    } catch (error) {
      return messageOf(error);
    }
  };
  let seen = look();
  load();
  return () => {
    const [before, now] = [seen, look()];
    seen = now;
    if (now !== before) load();
  };
}
