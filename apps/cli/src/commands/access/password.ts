import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { UsageError } from '../../process/usage-error.js';
import { decodeText } from '../../settings/file.js';

const MOST_BYTES = 8192;

async function askTwice(): Promise<string> {
  const unseen = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({
    input: process.stdin,
    output: unseen,
    terminal: true,
    historySize: 0,
  });
  const lines = terminal[Symbol.asyncIterator]();
  const answers: (string | undefined)[] = [];
  for (const prompt of ['Password: ', 'Once more: ']) {
    process.stderr.write(prompt);
    answers.push((await lines.next()).value as string | undefined);
    process.stderr.write('\n');
    if (answers.at(-1) === undefined) throw new Error('No password was given.');
  }
  terminal.close();
  if (answers[0] !== answers[1]) throw new UsageError('The two passwords differ.');
  return answers[0]!;
}

/** Never from an argument, which other users and the shell's history can see. */
export async function readPassword(): Promise<string> {
  if (process.stdin.isTTY) return askTwice();
  let bytes = Buffer.alloc(0);
  for await (const chunk of process.stdin) {
    bytes = Buffer.concat([bytes, chunk as Buffer]);
    if (bytes.length > MOST_BYTES)
      throw new UsageError('Standard input is too long for a password.');
  }
  const password = decodeText(bytes).replace(/[\r\n]+$/, '');
  if (!password || /[\r\n]/.test(password))
    throw new UsageError('Standard input must hold the password, on one line.');
  return password;
}
