// Reads a line in the common or combined log format of Apache, nginx or Tomcat.

export interface LoggedRequest {
  readonly method: string;
  /** From the server's root. */
  readonly target: string;
  readonly user: string | undefined;
}

const LINE =
  /(?:^| )(\S+) \[[^\]]+\] "([A-Z]+) (?:https?:\/\/[^\s/]+)?(\/(?:[^\s\\]|\\.)*?)(?: HTTP\/[\d.]+)?" \d{3}\b/;

export function readLogLine(line: string): LoggedRequest | undefined {
  const [, user, method, logged] = LINE.exec(line) ?? [];
  if (!method || !logged) return undefined;
  // A log escapes quotes and odd bytes, which a request must encode.
  const target = logged
    .replace(/\\(?:x([\da-f]{2})|(.))/gi, (_, hex?: string, plain = '') =>
      hex ? `%${hex}` : encodeURIComponent(plain),
    )
    .replace(/[^\x21-\x7e]+/g, encodeURIComponent);
  return { method, target, user: user === '-' ? undefined : user };
}
