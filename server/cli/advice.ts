// What to do about a command's failure, where the system or a library says only what went wrong.

import { createRequire } from 'node:module';
import { messageOf } from '../../translators/model/errors.ts';
import { StoreError, WrongRepository } from '../stores/errors.ts';

export const ROOT_HINT = 'The REST root is often http://localhost:8080/rest or http://localhost:8080/fcrepo/rest';

function rebuildAdvice(): string {
  // That is this package if it is installed globally, and the user's own folder if it is a dependency there.
  const owner = createRequire(import.meta.url)
    .resolve('better-sqlite3')
    .replace(/[\\/]node_modules[\\/]better-sqlite3[\\/].*/, '');
  return `npm skipped its install script, or Node.js has been upgraded since. As the user who installed it, run:
  cd '${owner.replaceAll("'", "'\\''")}' && npm rebuild better-sqlite3 --ignore-scripts=false
If npm says that the script is not allowed, first run this there: npm approve-scripts better-sqlite3`;
}

function adviceOn(error: unknown): string | undefined {
  const { code = '', syscall = '' } = (error ?? {}) as NodeJS.ErrnoException;
  if (error instanceof WrongRepository) return `Check --store. ${ROOT_HINT}.`;
  if (error instanceof StoreError)
    return /certificate/i.test(error.message)
      ? 'Name the certificate to trust with --store-ca.'
      : `Check that the store is running, and that --store is right. ${ROOT_HINT}.`;
  if (syscall === 'listen' && code === 'EACCES') return 'Ports below 1024 are for root. Choose another with --port.';
  if (syscall === 'listen' || syscall === 'getaddrinfo')
    return '--host must be an address of this machine, without a port, or 0.0.0.0 for all of them.';
  if (syscall === 'mkdir' || /^SQLITE_(CANTOPEN|READONLY)/.test(code))
    return 'Give --data a folder that this user may write to.';
  return undefined;
}

export function explainFailure(error: unknown): string {
  const message = messageOf(error);
  if (/Could not locate the bindings file|NODE_MODULE_VERSION|better_sqlite3\.node/.test(message))
    return `The SQLite library, better-sqlite3, is not built for this Node.js.\n${rebuildAdvice()}`;
  return [message, adviceOn(error)].filter(Boolean).join('\n');
}
