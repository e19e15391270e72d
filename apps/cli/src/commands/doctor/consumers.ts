import { setTimeout as sleep } from 'node:timers/promises';
import { OBSERVE_INSTEAD, WHY_OBSERVE } from './assumptions.js';
import { fail, ok, warn, type Finding } from './finding.js';
import { canRead, type Site } from './site.js';
import { isLesLeading, readTraffic } from './store.js';

const SHARING = [
  'Two consumers each see only part of the messages, and both are misled.',
  OBSERVE_INSTEAD,
  WHY_OBSERVE,
];

function checkTap({ bus, queues }: Site): Finding {
  return queues.some(({ name, tapped }) => name === bus.statusQueue && tapped)
    ? ok(`"${bus.statusQueue}" is tapped.`)
    : fail(`"${bus.statusQueue}" has no tap, so there is nothing to observe.`, 'les tap install');
}

/**
 * Watches the status queue for a while. Les only ever deletes status rows, so one that is held or
 * changed is another consumer's doing, and so is one that goes while no Les leads.
 */
export async function checkConsumers(site: Site, watchMs: number): Promise<Finding[]> {
  const { bus, busSchema, lesSchema, queues, settings } = site;
  const { db, statusQueue: name } = bus;
  if (settings.observe) return [checkTap(site)];
  if (!queues.some((queue) => queue.name === name)) return [ok('There is no status queue yet.')];
  if (!canRead(busSchema, name)) {
    return [warn(`Not checked, since this role may not read "${name}".`, 'See rights, above.')];
  }

  const leads = async () => canRead(lesSchema, 'lease') && isLesLeading(db);
  const [ledBefore, before] = [await leads(), await readTraffic(db, bus.table(name), name)];
  await sleep(watchMs);
  const after = await readTraffic(db, bus.table(name), name, before.ids);
  const led = ledBefore || (await leads());

  const takers = [...new Set([...before.takers, ...after.takers])];
  const changed = after.updated > before.updated || after.held;
  const removed = after.deleted > before.deleted || after.ids.length < before.ids.length;
  if (changed || (removed && !led) || takers.length > 0) {
    const who = takers.length > 0 ? `: ${takers.join('; ')}` : '';
    return [fail(`Another consumer is taking rows from "${name}"${who}.`, ...SHARING)];
  }
  if (led) {
    const limit = 'One that only deletes, under another role, shows only while Les is stopped.';
    return [ok(`Les is taking the status rows, and no other consumer was seen. ${limit}`)];
  }
  if (after.deleted > 0 && !lesSchema?.tables.some((table) => table.name === 'lease')) {
    const text = `Les has never run here, yet ${after.deleted} rows have been taken from "${name}".`;
    return [warn(text, ...SHARING)];
  }
  const idle = after.ids.length === 0 && after.inserted === before.inserted;
  const caveat = idle ? ', though none came for it to take' : '';
  return [ok(`Nothing took a status row in ${watchMs / 1000} s${caveat}.`)];
}
