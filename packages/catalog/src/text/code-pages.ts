import { isUtf8 } from 'node:buffer';
import { analyse } from 'chardet';
import iconv from 'iconv-lite';

const DETECTION_BYTES = 4096;
const CONFIDENT = 60;

const CYRILLIC = {
  word: /(?<![a-z])[\p{sc=Cyrillic}]{2}/iu,
  typical: /(?<![a-zA-Z])[оеаинтсрвлкмдпу]/g,
  bytesEach: 1,
};
const JAPANESE = {
  word: /[ぁ-ー一-鿿ｦ-ﾟ]{2}|(?<![a-z])[ぁ-ー一-鿿](?![a-z\ufffd])/i,
  typical: /[ぁ-ー]/g,
  bytesEach: 2,
};

/** A detector needs a paragraph, so each of these is also tried wherever it makes a `word`. */
const ALWAYS_TRIED = [
  { name: 'windows-1252', word: /./, typical: /[a-z][À-ÿ]|[À-ÿ][a-z]/g, bytesEach: 1 },
  { name: 'windows-1251', ...CYRILLIC },
  { name: 'koi8-u', ...CYRILLIC },
  { name: 'cp866', ...CYRILLIC },
  { name: 'shift_jis', ...JAPANESE },
  { name: 'euc-jp', ...JAPANESE },
];

/** The detector's names for pages that one of the above takes in. */
const SUPERSETS: Record<string, string> = { 'iso-8859-1': 'windows-1252', 'koi8-r': 'koi8-u' };

/** The code pages that bytes which are not UTF-8 may be in, the likeliest first. */
export function likelyCodePages(bytes: Buffer): string[] {
  const foreign = bytes
    .toString('latin1')
    .split(/[\0- ]+/)
    .filter((word) => /[\x80-\xff]/.test(word) && !isUtf8(Buffer.from(word, 'latin1')));
  const sample = Buffer.from(foreign.join(' '), 'latin1');
  const pages = ALWAYS_TRIED.flatMap(({ name, word, typical, bytesEach }) => {
    const text = iconv.decode(sample, name);
    const score = (text.slice(0, DETECTION_BYTES).match(typical)?.length ?? 0) * bytesEach;
    return word.test(text) ? [{ name, score }] : [];
  });
  const names = pages.sort((a, b) => b.score - a.score).map((page) => page.name);

  const start = Math.max(0, bytes.indexOf(foreign[0] ?? '', 0, 'latin1'));
  const guess = analyse(bytes.subarray(start, start + DETECTION_BYTES)).find(
    ({ name }) => !/^(UTF|ASCII)/.test(name) && iconv.encodingExists(name),
  );
  if (guess) {
    const name = guess.name.toLowerCase();
    const isSure = guess.confidence >= CONFIDENT && sample.length >= 64;
    names.splice(isSure ? 0 : names.length, 0, SUPERSETS[name] ?? name);
  }
  return [...new Set(names)];
}
