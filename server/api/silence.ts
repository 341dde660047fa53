import type { ServerResponse } from 'node:http';

/**
 * For an answer's `timeout` event. A silent client is cut off, but not one that is waiting for us: Fedora 4 may take
 * many minutes to store a huge file, and the client would never learn that it did.
 */
export function cutOffIfSilent(this: ServerResponse): void {
  if (this.headersSent || !this.req.complete) this.destroy();
}
