// What an object's failure to move means, and what to do about it. The catalog keeps only the text of the error.
import { GUARDS_ACCESS } from '../../../translators/cutover/acceptance.ts';
import { CORRUPT } from '../../cutover/move.ts';

export interface Remedy {
  readonly cause: string;
  readonly advice: string;
}

const AGAIN = 'run migrate again';

/** The first that fits counts. */
const KNOWN: readonly (readonly [sign: RegExp, cause: string, advice: string])[] = [
  [/ENOSPC|SQLITE_FULL/, "The disk of the proxy's data folder is full.", `Make room there, and ${AGAIN}.`],
  [
    /^Fedora 3 would not take it back/,
    'Fedora 3 would refuse to ingest it.',
    `Purge the version or datastream that is named, and ${AGAIN} with --back.`,
  ],
  [
    /lacks something that its original has/,
    'Returning it would lose something that Fedora 3 still has.',
    'Run verify to see what is lacking. Both copies are kept meanwhile.',
  ],
  [
    /retainPIDs/,
    'Fedora 3 would give it another PID.',
    `Change fedora.fcfg, restart Fedora 3, and ${AGAIN} with --back.`,
  ],
  [
    /^The copy is not|^Fedora 3 (did not keep|took) the object/,
    'The copy failed its comparison, so it is not served.',
    `Look for errors in the log of the server that took the copy, and ${AGAIN}.`,
  ],
  [
    /^Fedora 3 answered 40[13]/,
    "A policy locks the proxy's login out, or the object's FOXML is cut short.",
    `Change the policy in Fedora 3, or restore the object's file from a backup. Then ${AGAIN}.`,
  ],
  [
    /^Fedora 3(?: did not answer|'s answer .* broke off| gave .* first as)/,
    'Fedora 3 did not send all of it.',
    `See that Fedora 3 is well, and ${AGAIN}. For a very large object, raise --fedora3-timeout.`,
  ],
  [
    /FOXML|objectXML|The file is empty/,
    "The object's FOXML cannot be read.",
    `Look for its PID in Fedora 3's log. If its file in the objectStore is damaged, restore that from a backup, and ${AGAIN}.`,
  ],
  [
    /^Fedora 3 answered (404|500)/,
    'Fedora 3 cannot read one of its datastreams.',
    `Restore the file from a backup, and ${AGAIN}. If it is lost, give the proxy --fedora3-storage, with which you can accept the loss.`,
  ],
  [
    /cannot be read: .*EACCES/,
    'The proxy may not read one of its files.',
    `Let the proxy's account read the file, and ${AGAIN}.`,
  ],
  [/^(Fedora [46]|The store)/, 'The store did not take it.', `Look for the error in the store's log, and ${AGAIN}.`],
];

export function remedyFor(pid: string, reason: string): Remedy {
  if (reason.startsWith(CORRUPT))
    return {
      cause: 'A file was already damaged or missing in Fedora 3.',
      advice: `Restore the file from a backup, and ${AGAIN}. To move the object as it is, add --accept ${pid}${reason.includes(GUARDS_ACCESS) ? '/DSID, but first see who could then read it' : ''}.`,
    };
  const [, cause, advice] = KNOWN.find(([sign]) => sign.test(reason)) ?? [];
  return {
    cause: cause ?? 'The move met an error.',
    advice: advice ?? `Look for its PID in the proxy's log, mend what that names, and ${AGAIN}.`,
  };
}
