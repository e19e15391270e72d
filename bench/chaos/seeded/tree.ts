import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import tar from 'tar-stream';
import yazl from 'yazl';
import type { Dice } from './dice.js';

/** Every text holds it, so one search must find them all. */
export const COMMON_WORD = 'harbour';
const MAX_DEPTH = 3;
const LZIP = Buffer.from('LZIP\x01');
const NAMES = [
  'notes',
  'two words',
  "it's",
  '100%_',
  '-rf',
  '.hidden',
  'файл',
  '日本語',
  '🙂',
  '$(x)',
];
const FOLDERS = ['', '', 'BMW/', 'a/b/c/', 'with space/', `${'long'.repeat(30)}/`];

export interface MadeFile {
  /** Below the source. A member's path is its archive's, and then its own name. */
  path: string;
  /** `sealed` is a container that nothing opens. */
  kind: 'text' | 'binary' | 'empty' | 'archive' | 'sealed';
  bytes: Buffer;
  members: MadeFile[];
}

export const sha256 = (bytes: Uint8Array): string =>
  createHash('sha256').update(bytes).digest('hex');

function zipOf(members: MadeFile[], compress: boolean): Promise<Buffer> {
  const zip = new yazl.ZipFile();
  const mtime = new Date(2020, 0, 1);
  for (const { path, bytes } of members) zip.addBuffer(bytes, path, { compress, mtime });
  zip.end();
  return buffer(zip.outputStream);
}

function tarOf(members: MadeFile[]): Promise<Buffer> {
  const pack = tar.pack();
  for (const { path, bytes } of members) pack.entry({ name: path, mtime: new Date(0) }, bytes);
  pack.finalize();
  return buffer(pack);
}

/** The files at the top of a random source. There is always a text and an archive among them. */
export async function makeTree(dice: Dice): Promise<MadeFile[]> {
  const earlier: MadeFile[] = [];
  const hasSealed = dice.oneIn(4);
  let count = 0;
  const newName = (): string => `${dice.pick(NAMES)} ${++count}`;

  function plain(path: string, kind: MadeFile['kind']): MadeFile {
    // Small contents travel in the message, and larger ones only through a depot.
    const noise = dice.bytes(dice.pick([20, 200, 3000, 20_000]));
    const words = noise.toString('hex').replace(/.{16}/g, '$& ');
    const bytes = {
      text: Buffer.from(`The ${COMMON_WORD} log\n${words}\n`),
      // The start keeps chance from giving it the signature of some format.
      binary: Buffer.concat([Buffer.from('\x01\x02\x03\x04'.repeat(80)), noise]),
      sealed: Buffer.concat([LZIP, noise]),
    }[kind as string];
    return { path, kind, bytes: bytes ?? Buffer.alloc(0), members: [] };
  }

  async function archive(path: string, depth: number): Promise<MadeFile> {
    const format = dice.pick(['zip', 'tar', 'gz']);
    if (format === 'gz') {
      const member = await file(path.split('/').at(-1)!, depth + 1, false);
      const bytes = gzipSync(member.bytes);
      return {
        path: `${dirname(path)}/${member.path}.gz`.replace(/^\.\//, ''),
        kind: 'archive',
        bytes,
        members: [member],
      };
    }
    const members = await files(dice.between(1, 5), depth + 1);
    const bytes = await (format === 'zip' ? zipOf(members, dice.oneIn(2)) : tarOf(members));
    return { path: `${path}.${format}`, kind: 'archive', bytes, members };
  }

  async function file(path: string, depth: number, mayCopy = true): Promise<MadeFile> {
    if (mayCopy && earlier.length > 0 && dice.oneIn(6)) {
      const original = dice.pick(earlier);
      // A gzip's member is named after it, so its copy would hold another name.
      if (!original.path.endsWith('.gz') && (depth === 0 || original.kind !== 'archive'))
        return { ...original, path };
    }
    const kind = dice.pick(['text', 'text', 'text', 'binary', 'empty'] as const);
    const made =
      depth < MAX_DEPTH && dice.oneIn(4)
        ? await archive(path, depth)
        : plain(path, hasSealed && dice.oneIn(8) ? 'sealed' : kind);
    earlier.push(made);
    return made;
  }

  async function files(howMany: number, depth: number): Promise<MadeFile[]> {
    const made: MadeFile[] = [];
    while (made.length < howMany) made.push(await file(dice.pick(FOLDERS) + newName(), depth));
    return made;
  }

  const always = [plain(newName(), 'text'), await archive(newName(), 0)];
  return [...always, ...(await files(dice.between(6, 20), 0))];
}

/** Every file at any depth, each with its whole path. */
export function everyFile(files: MadeFile[], under: string): MadeFile[] {
  return files.flatMap((file) => {
    const path = `${under}/${file.path}`;
    return [{ ...file, path }, ...everyFile(file.members, path)];
  });
}

export function writeTree(folder: string, files: Pick<MadeFile, 'path' | 'bytes'>[]): void {
  for (const { path, bytes } of files) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), bytes);
  }
}
