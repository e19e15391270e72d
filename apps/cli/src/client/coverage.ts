import { routes, unseenQueues } from '#contract';
import type { Client } from './index.js';

const MOST_NAMED = 12;

/** Says which of the wanted queues cannot be seen. A caller who may not list them is told nothing. */
export async function coverageOf(
  les: Client,
  wanted: (queue: string) => boolean,
): Promise<string[]> {
  const answers = await Promise.all([
    les.call(routes.listQueues, { query: { limit: 1000 } }),
    les.call(routes.listTaps),
    les.call(routes.getStatus),
  ]).catch(() => undefined);
  if (!answers) return [];
  const [{ items: queues }, { items: taps }, status] = answers;
  if (queues.length > 0 && !queues.some(({ name }) => wanted(name)))
    return ['No queue fits the filter at present.'];
  const unseen = unseenQueues(queues, taps, status).filter(wanted);
  if (unseen.length === 0) return [];
  const more = unseen.length > MOST_NAMED ? ` and ${unseen.length - MOST_NAMED} more` : '';
  return [
    `Not tapped, so not seen: ${unseen.slice(0, MOST_NAMED).join(', ')}${more}. "les tap install QUEUE" adds one.`,
  ];
}
