const WIDTH = 30;

/** Redraws one line on a terminal. Elsewhere it writes a line for each tenth, so that a log stays short. */
export function progressBar(
  out: NodeJS.WriteStream,
): (done: number, total: number, finished?: boolean, pace?: string) => void {
  let lastTenth = -1;
  return (done, total, finished = false, pace = '') => {
    const share = finished ? 1 : Math.min(done / Math.max(total, 1), 0.99);
    const bar = '#'.repeat(Math.floor(share * WIDTH)).padEnd(WIDTH, '-');
    const line = `[${bar}] ${String(Math.floor(share * 100)).padStart(3)}%${finished ? '' : `  ${done} of ${total}${pace}`}`;
    const tenth = Math.floor(share * 10);
    if (out.isTTY) out.write(`\r\x1b[K${line}${finished ? '\n' : ''}`);
    else if (tenth !== lastTenth) out.write(`${line}\n`);
    lastTenth = tenth;
  };
}

function durationOf(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** The rate so far, and the time left at that rate. */
export function paceOf(done: number, total: number, elapsedMs: number): string {
  const rate = (1000 * done) / Math.max(elapsedMs, 1);
  return done > 0
    ? `, ${rate.toFixed(rate < 1 ? 2 : 1)} a second, ${durationOf(Math.max(total - done, 0) / rate)} left`
    : '';
}
