import { closest } from 'fastest-levenshtein';
import { matchesGlob } from '#base';
import { installTap, listQueues, listTaps, removeTap, type Bus, type Tap } from '#bus';
import { printJson, printLine, printTable } from '../../process/terminal.js';
import { audited } from '../../services/audited.js';
import type { BusSettings } from '../../services/bus-settings.js';
import { openBusAs } from '../../services/open-bus.js';

/** Every name is checked before anything is changed. A queue's exact name wins over a pattern. */
function choose(queues: string[], wanted: string[]): string[] {
  const chosen = wanted.flatMap((pattern) => {
    if (queues.includes(pattern)) return pattern;
    const fitting = queues.filter((queue) => /[*?]/.test(pattern) && matchesGlob(pattern, queue));
    if (fitting.length > 0) return fitting;
    const hint =
      queues.length > 0 ? `Did you mean “${closest(pattern, queues)}”?` : 'Check --bus-schema.';
    throw new Error(`There is no queue “${pattern}”. ${hint}`);
  });
  return [...new Set(chosen)];
}

function printTaps(taps: Tap[]): void {
  if (taps.length === 0) return printLine('No queue is tapped.');
  printTable([
    ['QUEUE', 'CAPACITY', 'UNREAD', 'DROPPED', ''],
    ...taps.map(({ queue, capacity, unread, dropped, enabled }) => [
      queue,
      capacity,
      Math.min(unread, capacity),
      dropped,
      enabled ? '' : 'the trigger is disabled',
    ]),
  ]);
}

async function change(bus: Bus, verb: string, queue: string, capacity?: number): Promise<string> {
  if (verb === 'remove')
    return (await removeTap(bus, queue))
      ? `Removed the tap on “${queue}”.`
      : `“${queue}” had no tap.`;
  const tap = await installTap(bus, queue, capacity);
  return `Tapped “${queue}”. It holds up to ${tap.capacity} rows until Les reads them.`;
}

export async function runTap(
  settings: BusSettings,
  verb: string,
  wanted: string[],
  { capacity, json }: { capacity?: number; json?: boolean },
): Promise<void> {
  const bus = openBusAs('les tap', settings);
  try {
    if (verb !== 'list') {
      const queues = await listQueues(bus, bus.db);
      for (const queue of choose(queues, wanted.length > 0 ? wanted : [bus.statusQueue])) {
        const deed = { action: `tap.${verb}`, target: { name: queue, capacity }, changes: true };
        const done = await audited(bus.db, settings, deed, () =>
          change(bus, verb, queue, capacity),
        );
        if (!json) printLine(done);
      }
    }
    const taps = await listTaps(bus, bus.db);
    if (json) printJson(taps.map(({ id: _id, unread: _unread, ...tap }) => tap));
    else if (verb === 'list') printTaps(taps);
  } finally {
    await bus.close();
  }
}
