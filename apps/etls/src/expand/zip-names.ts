import { isAscii, isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import yauzl from 'yauzl';
import { fileNameOf } from '#catalog';
import type { ZipEntry } from './zip-records.js';

const SAYS_UTF8 = 0x800;
const UNICODE_PATH_FIELD = 0x7075;
const MAX_REMEMBERED = 100_000;

const digest = (value: string | Buffer) => createHash('sha256').update(value).digest('base64');

/** Many programs write UTF-8 without saying so; the format's own default is code page 437. */
function decode({ name, flags, fields }: ZipEntry): Buffer {
  const hasUnicodePath = fields.some((field) => field.id === UNICODE_PATH_FIELD);
  // A name that says it is UTF-8 and is not keeps its bytes, which the path shows as escapes.
  if (!hasUnicodePath && (isUtf8(name) || flags & SAYS_UTF8)) return name;
  const encoding = isUtf8(name) ? SAYS_UTF8 : 0;
  return Buffer.from(yauzl.getFileNameLowLevel(encoding, name, fields, true));
}

/** Decodes the names of one zip, so that names of different bytes never become one path. */
export class ZipNames {
  /** The spelling that each path was first given for. */
  private readonly spellings = new Map<string, string>();

  nameOf(entry: ZipEntry): Buffer {
    // Once nothing more can be remembered, names keep their bytes, which differ anyway.
    const hasRoom = this.spellings.size < MAX_REMEMBERED;
    const name = hasRoom ? decode(entry) : entry.name;
    if (name === entry.name && isAscii(name) && !name.includes('\\x')) return name;
    const [path, spelling] = [digest(fileNameOf(name).text), digest(entry.name)];
    const first = this.spellings.get(path);
    if (first === undefined && hasRoom) this.spellings.set(path, spelling);
    if (first === undefined || first === spelling) return name;
    return Buffer.concat([name, Buffer.from(` (at offset ${entry.offset})`)]);
  }
}
