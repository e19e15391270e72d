import type { QueueRow } from '#codec';
import type { Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import type { CountedAs } from '../ledger/dead-letters.js';
import type { BooksNotice } from '../ledger/notices.js';
import { readRegistry } from '../ledger/registry.js';

interface Letter {
  queue: string;
  row: QueueRow;
  countedAs: CountedAs;
}

function isStart(bus: Bus, row: QueueRow): boolean {
  try {
    return bus.codec.decodeRow(row).kind === 'stage-start';
  } catch {
    return false;
  }
}

/**
 * Picks out the start messages of registered linear ETLs. Put back, one would run beside the start
 * message that Les sends in the new pass. So each is withdrawn by a notice that asks for its stage.
 */
export async function withdrawStarts<L extends Letter>(
  bus: Bus,
  sql: Sql,
  letters: L[],
): Promise<{ others: L[]; reruns: BooksNotice[] }> {
  const linear = (await readRegistry(sql)).filter(({ mode }) => mode === 'linear');
  const others: L[] = [];
  const reruns: BooksNotice[] = [];
  for (const letter of letters) {
    const { queue, row, countedAs } = letter;
    const onQueue = linear.filter((etl) => etl.queue === queue);
    const etl = onQueue.find(({ stage }) => String(stage) === String(row.Offset)) ?? onQueue[0];
    if (etl && countedAs === 'deadLetters' && isStart(bus, row)) {
      const rerun = { queue, stage: etl.stage };
      reruns.push({ type: 'books', mediaId: row.MediaID, deadLetters: -1, sent: -1, rerun });
    } else {
      others.push(letter);
    }
  }
  return { others, reruns };
}
