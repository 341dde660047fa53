// Fedora 4 cannot be trusted with two commits at once, even to unrelated resources: now and then a snapshot fails,
// or its file store closes itself until it is restarted.

/** So that one commit which hangs does not stop every other write. */
const LONGEST_TURN_MS = 2000;

/** Is given each request that makes Fedora 4 store something, and decides when it is sent. */
export type CommitQueue = <T>(send: () => Promise<T>) => Promise<T>;

export const atOnce: CommitQueue = (send) => send();

export function oneByOne(): CommitQueue {
  let last = Promise.resolve();
  return async (send) => {
    const previous = last;
    let pass = (): void => {};
    last = new Promise((resolve) => {
      pass = resolve;
    });
    await previous;
    const overdue = setTimeout(pass, LONGEST_TURN_MS);
    try {
      return await send();
    } finally {
      clearTimeout(overdue);
      pass();
    }
  };
}
