import type { InfiniteData, Query, QueryClient } from '@tanstack/react-query';
import type { Delta, EtlProcess, Media, MediaDetail, Page } from '#contract';
import { serverNow } from '../state/clock.js';
import { processKey, replaceChanged, upsert } from './merge.js';

const REFETCH_EVERY_MS = 1000;
const MOST_MISSED = 60;

/** Lists that change whenever another does, but whose paths start differently. */
const FOLLOWERS: Record<string, string[]> = {
  alerts: ['summary'],
  audit: ['summary'],
  'dead-letters': ['dead-letter-causes'],
  media: ['investigations'],
};

/** What a cached answer becomes after a delta. */
function patched(route: unknown, data: unknown, delta: Delta): unknown {
  switch (route) {
    case 'getStatus':
      return delta.status;
    case 'listQueues':
      return delta.queues ?? data;
    case 'listEtls':
      return delta.etls.length ? upsert(data as EtlProcess[], delta.etls, processKey) : data;
    case 'getMedia': {
      const changed = delta.media.find(({ id }) => id === (data as MediaDetail).id);
      return changed ? { ...(data as MediaDetail), ...changed } : data;
    }
    case 'listMedia': {
      if (delta.media.length === 0) return data;
      const changed = new Map(delta.media.map((media) => [media.id, media]));
      const replace = (items: Media[]) => replaceChanged(items, changed, ({ id }) => id);
      if (Array.isArray(data)) return replace(data as Media[]);
      const patchPage = (page: Page<Media>) => ({ ...page, items: replace(page.items) });
      const list = data as InfiniteData<Page<Media>> | Page<Media>;
      return 'pages' in list ? { ...list, pages: list.pages.map(patchPage) } : patchPage(list);
    }
    default:
      return data;
  }
}

/** Keeps the query cache in step with the socket's deltas. */
export class LiveCache {
  readonly #client: QueryClient;
  /** Deltas that came while a query was being fetched. Its answer may be older than they are. */
  readonly #missed = new WeakMap<Query, Delta[]>();
  readonly #stale = new Set<Query>();
  readonly #restsUntil = new WeakMap<Query, number>();
  #timer: ReturnType<typeof setTimeout> | undefined;
  #last: Delta | undefined;
  readonly stop: () => void;

  constructor(client: QueryClient) {
    this.#client = client;
    const unsubscribe = client.getQueryCache().subscribe((event) => {
      if (event.type !== 'updated' || event.action.type !== 'success' || event.action.manual)
        return;
      const query = event.query as Query;
      for (const delta of this.#missed.get(query) ?? []) this.#patch(query, delta);
      this.#missed.delete(query);
    });
    this.stop = () => {
      unsubscribe();
      clearTimeout(this.#timer);
    };
  }

  /** After a new connection nothing says what was missed, so the next delta counts as a gap. */
  forgetSequence(): void {
    this.#last = undefined;
  }

  apply(delta: Delta): void {
    const last = this.#last;
    this.#last = delta;
    const gap =
      !last ||
      delta.sequence !== last.sequence + 1 ||
      (last.status.databaseError !== null && delta.status.databaseError === null);
    const topics = new Set(delta.stale);
    // A media that appears or changes state may enter or leave a filtered list.
    const recounted = JSON.stringify(last?.status.media) !== JSON.stringify(delta.status.media);
    if (last?.status.deadLetters !== delta.status.deadLetters) topics.add('dead-letters');
    for (const topic of topics) FOLLOWERS[topic]?.forEach((follower) => topics.add(follower));

    for (const query of this.#client.getQueryCache().getAll()) {
      if (query.meta?.snapshot && query.state.status !== 'error') continue;
      const [topic, route, input] = query.queryKey as [
        string,
        string,
        { params?: { id?: string } }?,
      ];
      this.#patch(query, delta);
      if (query.state.fetchStatus === 'fetching') this.#remember(query, delta);
      const ofChangedMedia =
        topic === 'media' && delta.media.some(({ id }) => id === input?.params?.id);
      const relisted = recounted && (route === 'listMedia' || topic === 'investigations');
      if (gap || topics.has(topic) || ofChangedMedia || relisted) this.#stale.add(query);
    }
    if (this.#timer === undefined) this.#refetchStale();
  }

  #remember(query: Query, delta: Delta): void {
    const missed = [...(this.#missed.get(query) ?? []), delta];
    if (missed.length > MOST_MISSED) this.#stale.add(query);
    this.#missed.set(query, missed.slice(-MOST_MISSED));
  }

  #patch(query: Query, delta: Delta): void {
    const { data } = query.state;
    if (data === undefined) return;
    const next = patched(query.queryKey[1], data, delta);
    // Unlike setQueryData, this leaves a query that is due to be fetched again as it is.
    if (next !== data) query.setState({ data: next });
  }

  /** About once a second, and never on top of a fetch, so that a slow one still ends. */
  #refetchStale(): void {
    this.#timer = undefined;
    if (this.#stale.size === 0) return;
    if (!this.#last?.status.databaseError) {
      const now = performance.now();
      const due = new Set(
        [...this.#stale].filter(
          (query) =>
            query.state.fetchStatus === 'idle' && (this.#restsUntil.get(query) ?? 0) <= now,
        ),
      );
      for (const query of due) {
        this.#restsUntil.set(query, now + Number(query.meta?.restMs ?? 0));
        this.#stale.delete(query);
        this.#missed.delete(query);
      }
      void this.#client.invalidateQueries({ predicate: (query) => due.has(query) });
    }
    // On the server's whole seconds, so that all browsers ask together and share one read.
    const late = (serverNow() + REFETCH_EVERY_MS / 2) % REFETCH_EVERY_MS;
    this.#timer = setTimeout(() => this.#refetchStale(), REFETCH_EVERY_MS * 1.5 - late);
  }
}
