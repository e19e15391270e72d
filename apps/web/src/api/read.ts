import {
  keepPreviousData,
  useInfiniteQuery,
  useQuery,
  type UseQueryResult,
} from '@tanstack/react-query';
import { useMemo } from 'react';
import { everyPage } from '#base';
import type { Page } from '#contract';
import { call, topicOf, type Input, type Output, type RouteName } from './client.js';

export type ListName = {
  [Name in RouteName]: Output<Name> extends Page<unknown> ? Name : never;
}[RouteName];
export type ItemOf<Name extends ListName> = Output<Name> extends Page<infer Item> ? Item : never;

/** What `Loaded` needs to choose between the loading state, the error state and the data. */
export interface Reading<Data> {
  data: Data | undefined;
  error: Error | null;
  refetch: () => unknown;
}

export interface PagedList<Item> extends Reading<Item[]> {
  /** Set while the server has more. */
  more?: () => void;
  /** Every item, also those not yet shown. */
  all: () => Promise<Item[]>;
}

interface Options {
  enabled?: boolean;
  /** For what no delta announces. */
  refetchInterval?: number | false;
  /** Go on showing the last answer while a changed filter is fetched. */
  keepPrevious?: boolean;
  /** Fetched each time that it is opened, and then left alone by deltas. */
  snapshot?: boolean;
  /** For what is costly to ask: the least time between two fetches that deltas cause. */
  restMs?: number;
}

const MOST_ITEMS = 100_000;

export function keyOf(name: RouteName, ...rest: unknown[]): unknown[] {
  return [topicOf(name), name, ...rest];
}

function settings({ keepPrevious, snapshot, restMs, ...rest }: Options) {
  return {
    ...rest,
    ...(keepPrevious && { placeholderData: keepPreviousData }),
    ...(snapshot && { gcTime: 0 }),
    meta: { snapshot, restMs },
  };
}

function fetchPage<Name extends ListName>(
  name: Name,
  input: Input<Name>,
  paging: { limit?: number; cursor?: string },
  signal?: AbortSignal,
): Promise<Page<ItemOf<Name>>> {
  const query = { ...(input as { query?: object }).query, ...paging };
  return call(name, { ...input, query }, { signal }) as Promise<Page<ItemOf<Name>>>;
}

async function fetchAll<Name extends ListName>(
  name: Name,
  input: Input<Name>,
  signal?: AbortSignal,
): Promise<ItemOf<Name>[]> {
  const items: ItemOf<Name>[] = [];
  const pages = everyPage((cursor) => fetchPage(name, input, { limit: 1000, cursor }, signal));
  for await (const page of pages) {
    items.push(...page.items);
    if (page.next && items.length >= MOST_ITEMS)
      throw new Error('There are more than 100,000 rows. Narrow the filter, or use the API.');
  }
  return items;
}

/** The answer to one request. */
export function useAnswer<Name extends RouteName>(
  name: Name,
  input: Input<Name>,
  options: Options = {},
): UseQueryResult<Output<Name>> {
  return useQuery({
    queryKey: keyOf(name, input),
    queryFn: ({ signal }) => call(name, input, { signal }),
    ...settings(options),
  });
}

/** Every page of a list that is known to be modest. */
export function useWholeList<Name extends ListName>(
  name: Name,
  input: Input<Name>,
  options: Options = {},
): UseQueryResult<ItemOf<Name>[]> {
  return useQuery({
    queryKey: keyOf(name, input, 'whole'),
    queryFn: ({ signal }) => fetchAll(name, input, signal),
    ...settings(options),
  });
}

/** A list that is fetched a page at a time, as its table is scrolled. */
export function usePagedList<Name extends ListName>(
  name: Name,
  input: Input<Name>,
  options: Options = {},
): PagedList<ItemOf<Name>> {
  const { data, error, refetch, hasNextPage, fetchNextPage } = useInfiniteQuery({
    queryKey: keyOf(name, input, 'paged'),
    queryFn: ({ pageParam, signal }) => fetchPage(name, input, { cursor: pageParam }, signal),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: (page) => page.next,
    ...settings({ keepPrevious: true, ...options }),
  });
  return {
    data: useMemo(() => data?.pages.flatMap((page) => page.items), [data]),
    error,
    refetch,
    more: hasNextPage ? () => void fetchNextPage({ cancelRefetch: false }) : undefined,
    all: () => fetchAll(name, input),
  };
}
