import { isWithin, parseHours, timeOfDay } from '#base';
import type { Sql } from '#bus';
import type { DeclaredEtl } from '../context/index.js';

/** The queues all of whose declared ETLs are outside their hours, by the database's clock. */
export async function readOffHours(
  sql: Sql,
  etls: DeclaredEtl[],
): Promise<{ queue: string; text: string }[]> {
  if (!etls.some(({ hours }) => hours)) return [];
  const { rows } = await sql.query<{ now: Date; time: string; zone: string }>(
    "SELECT now(), to_char(now(), 'HH24:MI') AS time, current_setting('TimeZone') AS zone",
  );
  const clock = rows[0]!;
  const resting = new Map<string, string>();
  const working = new Set<string>();
  for (const { name, queue, hours: given } of etls) {
    const hours = given ? parseHours(given) : undefined;
    const time = hours?.timeZone ? timeOfDay(clock.now, hours.timeZone) : clock.time;
    if (!hours || isWithin(hours, time)) {
      working.add(queue);
      continue;
    }
    const { from, until, timeZone = clock.zone } = hours;
    resting.set(
      queue,
      `${name} works only from ${from} to ${until} (${timeZone}), and resumes at ${from}.`,
    );
  }
  return [...resting].flatMap(([queue, text]) => (working.has(queue) ? [] : { queue, text }));
}
