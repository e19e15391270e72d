/** `bytes` is a file that was simply cut up. The parts of the other kinds have headers of their own. */
export type SplitKind = 'bytes' | 'ewf' | 'rar' | 'zip';

/** One way to name parts. They are numbered from 1, the part that a tool is pointed at. */
interface Scheme {
  kind: SplitKind;
  ending: RegExp;
  numberOf(ending: string): number;
  endingOf(number: number): string;
  /** Past this number, a name such as `.exe` is a part's only if all those before it are there. */
  lastPlain: number;
}

const digits = (number: number, count: number) => String(number).padStart(count, '0');
const numberIn = (text: string) => Number(/\d+/.exec(text)![0]);
const fromLetters = (text: string) =>
  [...text.toUpperCase()].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 65, 0);
const toLetters = (number: number, count: number): string =>
  count === 0
    ? ''
    : toLetters(Math.floor(number / 26), count - 1) + String.fromCharCode(65 + (number % 26));

/** E01 to E99, and then EAA to ZZZ. The second version of the format has Ex01 to Ex99, and ExAA on. */
function ewf(prefix: string): Scheme {
  const [fixed, counted] = [prefix.slice(0, -1), prefix.slice(-1)];
  const start = fromLetters(`${counted}AA`);
  return {
    kind: 'ewf',
    ending: new RegExp(
      `\\.${fixed}(${counted}(?!00)\\d\\d|[${counted}-${counted < 'a' ? 'Z' : 'z'}][a-z]{2})$`,
      'i',
    ),
    numberOf: (ending) =>
      /\d/.test(ending) ? numberIn(ending) : 100 + fromLetters(ending.slice(-3)) - start,
    endingOf(number) {
      if (number < 100) return `.${prefix}${digits(number, 2)}`;
      const letters = toLetters(start + number - 100, 3);
      if (fixed) return `.${fixed}${letters[0]!.toLowerCase()}${letters.slice(1)}`;
      return `.${counted < 'a' ? letters : letters.toLowerCase()}`;
    },
    lastPlain: 99,
  };
}

const SCHEMES: Scheme[] = [
  {
    kind: 'rar',
    ending: /\.part0*[1-9]\d{0,4}\.rar$/i,
    numberOf: numberIn,
    endingOf: (number) => `.part${digits(number, 5)}.rar`,
    lastPlain: Infinity,
  },
  {
    kind: 'rar',
    ending: /\.(rar|[r-y]\d\d)$/i,
    numberOf: (ending) =>
      /\d/.test(ending) ? (fromLetters(ending[1]!) - 17) * 100 + numberIn(ending) + 2 : 1,
    endingOf: (number) =>
      number === 1
        ? '.rar'
        : `.${toLetters(17 + Math.floor((number - 2) / 100), 1).toLowerCase()}${digits((number - 2) % 100, 2)}`,
    lastPlain: 101,
  },
  {
    kind: 'zip',
    ending: /\.(zip|z(?!00)\d{2,5})$/i,
    numberOf: (ending) => (/\d/.test(ending) ? numberIn(ending) + 1 : 1),
    endingOf: (number) => (number === 1 ? '.zip' : `.z${digits(number - 1, 2)}`),
    lastPlain: 64,
  },
  {
    kind: 'bytes',
    ending: /\.\d{3,5}$/,
    numberOf: numberIn,
    endingOf: (number) => `.${digits(number, 3)}`,
    lastPlain: 99,
  },
  {
    kind: 'bytes',
    ending: /(?<=\.(7z|zip|rar|tar|t?gz|xz|bz2|zst|dd|img|raw|iso))\.(?!gz|xz|lz)[a-z]{2}$/i,
    numberOf: (ending) => fromLetters(ending.slice(1)) + 1,
    endingOf: (number) => `.${digits(number, 3)}`,
    lastPlain: 26,
  },
  ...['E', 'Ex', 'L', 'Lx', 's'].map(ewf),
];

/** The names that the parts of one file would have. */
export class Series {
  private constructor(
    private readonly scheme: Scheme,
    /** What all the names start with. */
    readonly stem: string,
    /** That of the name which the series was made from. A `.000` has 0. */
    readonly number: number,
  ) {}

  /** Every series that a name may belong to, the likeliest first. */
  static of(name: string): Series[] {
    return SCHEMES.flatMap((scheme) => {
      const found = scheme.ending.exec(name);
      return found ? new Series(scheme, name.slice(0, found.index), scheme.numberOf(found[0])) : [];
    });
  }

  get kind(): SplitKind {
    return this.scheme.kind;
  }

  numberOf(name: string): number | undefined {
    const found = name.startsWith(this.stem) ? this.scheme.ending.exec(name) : null;
    return found?.index === this.stem.length ? this.scheme.numberOf(found[0]) : undefined;
  }

  /** The ending by which a tool finds a part, given the first. */
  endingOf(number: number): string {
    return this.scheme.endingOf(number);
  }

  /** Sorts parts into the unbroken run from the first, and those that lie beyond a gap. */
  arrange<Part>(byNumber: Map<number, Part>): { run: Part[]; strays: Part[] } {
    const run: Part[] = [];
    let next = byNumber.has(0) ? 0 : 1;
    for (; byNumber.has(next); next++) run.push(byNumber.get(next)!);
    const strays = [...byNumber]
      .filter(([number]) => number > next && number <= this.scheme.lastPlain)
      .sort(([a], [b]) => a - b);
    return { run, strays: strays.map(([, part]) => part) };
  }
}
