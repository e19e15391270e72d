const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
/** The zones that RFC 2822 names, in hours from UTC. */
const ZONES: Record<string, number> = {
  ...{ z: 0, ut: 0, utc: 0, gmt: 0 },
  ...{ edt: -4, est: -5, cdt: -5, cst: -6, mdt: -6, mst: -7, pdt: -7, pst: -8 },
};

const WEEKDAY = '(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?';
const MONTH = `(?<month>${MONTHS.join('|')})[a-z]*`;
const YEAR = String.raw`(?<year>\d{4})`;
const DAY = String.raw`(?<day>\d\d?)`;
const CLOCK = String.raw`(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?(?: ?(?<half>[ap])\.?m\.?)?`;
const ZONE = String.raw`(?: ?(?<zone>${Object.keys(ZONES).join('|')}))?(?: ?(?<sign>[+-])(?<hours>\d\d)(?::?(?<minutes>\d\d))?)?(?: \([a-z ]+\))?`;

/** The first that gives a real date wins, so 03/04/2026 is in March and 24/12/2026 in December. */
const FORMS = [
  ...[
    String.raw`${YEAR}[-/.](?<month>\d\d?)[-/.]${DAY}`,
    String.raw`(?<month>\d\d?)/${DAY}/${YEAR}`,
    String.raw`${DAY}[-/.](?<month>\d\d?)[-/.]${YEAR}`,
    String.raw`(?<month>\d\d?)-${DAY}-${YEAR}`,
    `${WEEKDAY}${DAY}[ -]${MONTH}[ -]${YEAR}`,
    `${WEEKDAY}${MONTH} ${DAY},? ${YEAR}`,
  ].map((date) => `${date}(?:(?:t|,? )${CLOCK}${ZONE})?`),
  `${WEEKDAY}${MONTH} ${DAY} ${CLOCK} ${YEAR}`,
  String.raw`${YEAR}(?<month>\d\d)(?<day>\d\d)t(?<hour>\d\d)(?<minute>\d\d)(?<second>\d\d)(?:[.,](?<fraction>\d+))?${ZONE}`,
].map((form) => new RegExp(`^${form}$`));

const LONGEST = 100;
const MS_FROM_1601_TO_1970 = 11_644_473_600_000;

function ticksOf(parts: Partial<Record<string, string>>): bigint | undefined {
  const number = (name: string): number => Number(parts[name] ?? 0);
  const { half, zone = 'z', sign, fraction = '' } = parts;
  const month = MONTHS.indexOf(parts.month!) + 1 || number('month');
  const day = new Date(Date.UTC(number('year'), month - 1, number('day')));
  if (number('year') < 1601 || day.getUTCMonth() !== month - 1) return undefined;
  if (number('hour') > (half ? 12 : 23) || number('minute') > 59 || number('second') > 60)
    return undefined;

  const hour = half ? (number('hour') % 12) + (half === 'p' ? 12 : 0) : number('hour');
  const ahead =
    ZONES[zone]! * 60 + (sign === '-' ? -1 : 1) * (number('hours') * 60 + number('minutes'));
  const seconds = (hour * 60 + number('minute') - ahead) * 60 + number('second');
  const ms = day.getTime() + seconds * 1000 + MS_FROM_1601_TO_1970;
  return ms < 0 ? undefined : BigInt(ms) * 10_000n + BigInt(fraction.padEnd(7, '0').slice(0, 7));
}

/**
 * A written time as a Windows FILETIME, or undefined if it is none. One without a zone is in UTC.
 * `Date.parse` will not do: it finds a date in almost any text, and in the reader's own zone.
 */
export function fileTimeOf(text: string): bigint | undefined {
  if (text.length > LONGEST) return undefined;
  const plain = text.toLowerCase().replace(/\s+/g, ' ');
  for (const form of FORMS) {
    const parts = form.exec(plain)?.groups;
    const ticks = parts && ticksOf(parts);
    if (ticks !== undefined) return ticks;
  }
  return undefined;
}
