/** Resolves at Ctrl-C or a request to terminate. Later ones are ignored, since npm passes on each that it gets too. */
export function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => resolve());
  });
}
