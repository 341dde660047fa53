// The PIDs that Fedora's logs tell of. Since release 1.2 its counters have been in its database, and these are all
// the trace that a purged object leaves on the disk.

/** A line of a file in `pidgen` starts with the PID that was handed out. */
export const pidInPidLog = (line: string): string | undefined => /^\W*([A-Za-z\d.-]+:\d+)(?![\w.~%-])/.exec(line)?.[1];

/** Only lines that tell of what did happen count, since a client may ask for any PID. */
export const pidInServerLog = (line: string): string | undefined =>
  /\(DefaultDOManager\) (?:New object PID is|Committing removal of) ([A-Za-z\d.-]+:\d+)\s*$/.exec(line)?.[1];
