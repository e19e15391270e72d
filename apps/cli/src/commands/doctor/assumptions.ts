import { plural, printable } from '#base';
import { ROUTE_TABLE } from '#bus';
import type { Assumption } from '#contract';
import { examineAssumptions } from '#server';
import { fail, ok, quotedNames, warn, type Finding } from './finding.js';
import { canRead, tableIn, TEMPLATE, type Site } from './site.js';

export const OBSERVE_INSTEAD =
  'Beside Truxton, or any monitor that must stay, observe: "les tap install", then "les serve --observe".';
export const WHY_OBSERVE =
  "Take charge only of a bus whose ETLs you control. Les writes no status or percentage to Truxton's database and starts stages with its own type number, so Truxton's loads would never finish.";

export function readAssumptions(
  { bus, lesSchema }: Site,
  anonymous: boolean,
): ReturnType<typeof examineAssumptions> {
  const stored = ['sighting', 'process', 'media'].every((table) => canRead(lesSchema, table));
  return examineAssumptions(bus, { stored, anonymous });
}

function findingOf({ id, verdict, text, agreeing, disagreeing, example, setting }: Assumption) {
  if (verdict === 'unseen') return ok(`${id}: not seen yet. ${text}`);
  if (verdict === 'agrees') return ok(`${id}: agrees, in ${plural(agreeing, 'sighting')}. ${text}`);
  return warn(
    `${id}: disagrees, in ${disagreeing} of ${plural(agreeing + disagreeing, 'sighting')}. ${text}`,
    ...(example ? [`For example: ${printable(example)}`] : []),
    setting
      ? `Settings that change it: ${setting}.`
      : 'No setting changes it. "les doctor --anonymous" prints a report to send to the makers of Les.',
  );
}

export async function checkAssumptions(site: Site): Promise<Finding[]> {
  const { items, statusQueues } = await readAssumptions(site, false);
  const findings = items.map(findingOf);
  if (statusQueues.length === 0) return findings;
  const heard = items.some(({ id, agreeing }) => id === 'status-queue' && agreeing > 0);
  const elsewhere = (heard ? warn : fail)(
    `Status messages wait on ${quotedNames(statusQueues)}, but Les reads "${site.bus.statusQueue}".`,
    `If the ETLs report there, give --status-queue "${statusQueues[0]}".`,
  );
  return [elsewhere, ...findings];
}

/** What it would mean to run Les here without `--observe`. */
export function checkTakingCharge({ busSchema, queues, settings }: Site): Finding[] {
  if (settings.observe)
    return [ok('Les will only observe, which is the way to run beside Truxton.')];
  const advice = ok(`Les will take charge of this bus. ${WHY_OBSERVE} ${OBSERVE_INSTEAD}`);
  const isAnothers = queues.length > 0 || tableIn(busSchema, TEMPLATE);
  if (!isAnothers || tableIn(busSchema, ROUTE_TABLE)) return [advice];
  const text = `Les did not make this bus, and would create an empty "${ROUTE_TABLE}" on it. Routes that are kept in another database would not apply to what Les sends.`;
  return [
    advice,
    warn(text, 'Give --observe, which creates nothing there, or add the routes with "les route".'),
  ];
}
