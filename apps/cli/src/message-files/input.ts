import { open, type FileHandle } from 'node:fs/promises';
import { getSystemErrorMap } from 'node:util';
import { Option, type Command } from '@commander-js/extra-typings';
import {
  CodecError,
  MESSAGE_FILE_FORMATS,
  readMessages,
  type Codec,
  type MessageFileFormat,
  type ReadRecord,
} from '#codec';
import { UsageError } from '../process/usage-error.js';

export const STANDARD_STREAM = '-';

function knownEncoding(name: string): string {
  try {
    return new TextDecoder(name).encoding;
  } catch {
    throw new UsageError(`--encoding must be a name such as windows-1252, not "${name}".`);
  }
}

type InputFlags = { from?: MessageFileFormat; encoding?: string; fromStatusQueue?: true };

/** Gives a command the file argument and the flags that say how to read it. */
export function addInput(command: Command): Command<[string], InputFlags> {
  return command
    .argument('<file>', "frames, JSON Lines or a queue's CSV; - is standard input")
    .addOption(
      new Option('--from <format>', "the file's format (default: detected)").choices(
        MESSAGE_FILE_FORMATS,
      ),
    )
    .option(
      '--encoding <name>',
      'for text that is neither UTF-8 nor UTF-16, such as windows-1252',
      knownEncoding,
    )
    .option('--from-status-queue', 'the rows are of the status queue, where a name may be empty');
}

/** "No such file or directory", without Node's code and system call. */
export function fileProblem(error: unknown): string {
  const { errno = 0, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno)?.[1] ?? message;
}

export async function openInput(path: string): Promise<FileHandle> {
  const file = await open(path).catch((error: unknown) => {
    throw new Error(`Cannot read ${path}: ${fileProblem(error)}.`);
  });
  if (!(await file.stat()).isDirectory()) return file;
  await file.close();
  throw new Error(`Cannot read ${path}: it is a folder, not a message file.`);
}

export async function inputBytes(path: string): Promise<AsyncIterable<Uint8Array>> {
  return path === STANDARD_STREAM ? process.stdin : (await openInput(path)).createReadStream();
}

export function recordsIn(
  codec: Codec,
  bytes: AsyncIterable<Uint8Array>,
  { from, encoding, fromStatusQueue }: InputFlags,
): AsyncGenerator<ReadRecord> {
  return readMessages(codec, bytes, { format: from, encoding, statusQueue: fromStatusQueue });
}

/** Runs `work`, and names the file in whatever the codec finds wrong with it. */
export async function namingFile<T>(path: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof CodecError)) throw error;
    const name = path === STANDARD_STREAM ? 'standard input' : path;
    throw new CodecError(`${name}: ${error.message}`, { cause: error });
  }
}
