/** A span of each day. It runs over midnight when it ends before it starts. */
export interface Hours {
  /** As `HH:MM`, which sorts as time does. */
  from: string;
  until: string;
  timeZone?: string;
}

const TIME = String.raw`((?:[01]?\d|2[0-3]):[0-5]\d|24:00)`;
const HOURS = new RegExp(String.raw`^${TIME}\s*[-–]\s*${TIME}(?:\s+(\S+))?$`);

/** As `HH:MM`. Throws for a time zone that does not exist. */
export function timeOfDay(at: Date, timeZone: string): string {
  const format = { timeZone, hour: '2-digit', minute: '2-digit', hourCycle: 'h23' } as const;
  return at.toLocaleTimeString('en-GB', format);
}

/** Reads `22:00-06:00` or `22:00-06:00 Europe/Berlin`. Throws the end of a sentence. */
export function parseHours(text: string): Hours {
  const [, start, end, timeZone] = HOURS.exec(text.trim()) ?? [];
  if (!start || !end)
    throw new Error(`must be such as "22:00-06:00" or "22:00-06:00 Europe/Berlin", not "${text}".`);
  const [from, until] = [start.padStart(5, '0').replace('24:', '00:'), end.padStart(5, '0')];
  if (from === until) throw new Error('must not start and end at the same time.');
  try {
    if (timeZone) timeOfDay(new Date(0), timeZone);
  } catch (cause) {
    throw new Error(`has an unknown time zone, "${timeZone}".`, { cause });
  }
  return { from, until, timeZone };
}

export function isWithin({ from, until }: Hours, time: string): boolean {
  return from < until ? time >= from && time < until : time >= from || time < until;
}
