import { text } from 'node:stream/consumers';
import { Command } from 'commander';
import { hashPassword } from '../../access/logins/passwords.ts';

export const hashPasswordCommand: Command = new Command('hash-password')
  .description('read a password from standard input, and print its hash for the config file')
  .action(async () => {
    if (process.stdin.isTTY) console.error('Type the password, then Enter and Ctrl-D.');
    const password = (await text(process.stdin)).replace(/\r?\n$/, '');
    if (!password) throw new Error('The password is empty');
    console.log(await hashPassword(password));
  });
