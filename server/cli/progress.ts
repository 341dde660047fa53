const WIDTH = 30;

/** Redraws one line on a terminal. Elsewhere it writes a line for each tenth, so that a log stays short. */
export function progressBar(out: NodeJS.WriteStream): (done: number, total: number, finished?: boolean) => void {
  let lastTenth = -1;
  return (done, total, finished = false) => {
    const share = finished ? 1 : Math.min(done / Math.max(total, 1), 0.99);
    const bar = '#'.repeat(Math.floor(share * WIDTH)).padEnd(WIDTH, '-');
    const line = `[${bar}] ${String(Math.floor(share * 100)).padStart(3)}%${finished ? '' : `  ${done} of ${total}`}`;
    const tenth = Math.floor(share * 10);
    if (out.isTTY) out.write(`\r\x1b[K${line}${finished ? '\n' : ''}`);
    else if (tenth !== lastTenth) out.write(`${line}\n`);
    lastTenth = tenth;
  };
}
