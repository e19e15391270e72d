import { readFileSync } from 'node:fs';

const ENCODING_BY_MARK: Record<string, string> = { fffe: 'utf-16le', feff: 'utf-16be' };

/** The MD5 at the start of each line, as md5sum writes it. Blank lines and # comments are passed over. */
export function readMd5List(path: string): Set<string> {
  const bytes = readFileSync(path);
  const text = new TextDecoder(ENCODING_BY_MARK[bytes.toString('hex', 0, 2)]).decode(bytes);
  const md5s = new Set<string>();
  for (const [index, line] of text.split(/\r\n|\r|\n/).entries()) {
    if (/^\s*(#|$)/.test(line)) continue;
    const md5 = /^[\s"\\]*([0-9a-f]{32})\b/i.exec(line)?.[1];
    if (!md5) throw new Error(`Line ${index + 1} of ${path} does not start with an MD5.`);
    md5s.add(md5.toLowerCase());
  }
  if (md5s.size === 0) throw new Error(`${path} lists no MD5s.`);
  return md5s;
}
