// Asks a person, if there is one.
import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';

/** Gives nothing if nobody is there to answer, or the answer is empty. */
export type Ask = (question: string, isSecret?: boolean) => Promise<string | undefined>;

export const askAtTerminal: Ask = async (question, isSecret = false) => {
  if (!process.stdin.isTTY) return undefined;
  const output = isSecret ? new Writable({ write: (_chunk, _encoding, done) => done() }) : process.stderr;
  const lines = createInterface({ input: process.stdin, output, terminal: true });
  const left = new AbortController();
  lines.on('close', () => left.abort());
  if (isSecret) process.stderr.write(`${question} `);
  try {
    const answer = await lines.question(`${question} `, { signal: left.signal });
    return (isSecret ? answer : answer.trim()) || undefined;
  } catch {
    throw new Error('Stopped. Nothing was written.');
  } finally {
    lines.close();
    if (isSecret) process.stderr.write('\n');
  }
};

/** `otherwise` tells how to give the answer without a terminal. */
export const insist = async (answer: Promise<string | undefined>, otherwise: string): Promise<string> =>
  (await answer) ?? Promise.reject(new Error(otherwise));
