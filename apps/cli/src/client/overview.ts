import { allItems } from '#base';
import {
  routes,
  type Alert,
  type EtlProcess,
  type Media,
  type Queue,
  type Status,
} from '#contract';
import type { Client } from './index.js';

export interface Overview {
  status: Status;
  /** Every unfinished media, then the latest that are finished. */
  media: Media[];
  etls: EtlProcess[];
  queues: Queue[];
  /** The open ones. None for a caller who may not list them. */
  alerts: Alert[];
}

const LATEST_FINISHED = 20;

export async function fetchOverview(les: Client): Promise<Overview> {
  const status = await les.call(routes.getStatus);
  if (status.databaseError) return { status, media: [], etls: [], queues: [], alerts: [] };
  const unfinished = await allItems((page) =>
    les.call(routes.listMedia, { query: { ...page, state: 'unfinished' } }),
  );
  const [finished, etls, queues, alerts] = await Promise.all([
    les.call(routes.listMedia, { query: { state: 'finished', limit: LATEST_FINISHED } }),
    les.all(routes.listEtls),
    les.all(routes.listQueues),
    les.call(routes.listAlerts, { query: { state: 'open', limit: 200 } }).then(
      ({ items }) => items,
      () => [],
    ),
  ]);
  // One that finished between the two calls is in both lists.
  const media = new Map([...unfinished, ...finished.items].map((item) => [item.id, item]));
  return { status, media: [...media.values()], etls, queues, alerts };
}
