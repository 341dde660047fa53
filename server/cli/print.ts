/** Prints above any progress bar. A repository's text must not steer the terminal. */
export function printLines(text: string): void {
  if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  console.log(text.replace(/(?!\n)\p{Cc}/gu, ' '));
}

export const print = (line: string): void => printLines(line.replaceAll('\n', ' '));
