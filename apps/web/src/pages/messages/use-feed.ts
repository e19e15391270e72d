import { useEffect, useState } from 'react';
import type { MessageFilter, ServerEvents } from '#contract';
import { socket } from '../../live/socket.js';
import { EMPTY_FEED, withBatch, type Feed } from './feed.js';

/** Taking the next batch only after this long keeps a flood from freezing the page. */
const BATCH_PAUSE_MS = 100;
const RETRY_MS = 30_000;

export interface LiveFeed extends Feed {
  state: 'starting' | 'live' | 'refused';
  error: string | null;
  /** The link dropped at some time, so an unknown number of messages is missing. */
  interrupted: boolean;
}

const STARTING: LiveFeed = { ...EMPTY_FEED, state: 'starting', error: null, interrupted: false };

/** Follows the messages that pass a filter. It starts empty whenever the filter changes. */
export function useFeed(filter: MessageFilter): LiveFeed {
  const wanted = JSON.stringify(filter);
  const [feed, setFeed] = useState({ ...STARTING, wanted });

  useEffect(() => {
    let [current, open] = [true, false];
    let retry: ReturnType<typeof setTimeout>;
    const change = (changes: (feed: LiveFeed) => Partial<LiveFeed>) =>
      setFeed((last) => {
        const before = last.wanted === wanted ? last : STARTING;
        return { ...before, ...changes(before), wanted };
      });

    const onAnswer: ServerEvents['unwatched'] = ({ error }) => {
      if (!current) return;
      open = !error;
      change(() => ({ state: error ? 'refused' : 'live', error }));
      if (error) retry = setTimeout(subscribe, RETRY_MS);
    };
    function subscribe(): void {
      clearTimeout(retry);
      if (socket.connected) socket.emit('watch', JSON.parse(wanted) as MessageFilter, onAnswer);
    }
    const onBatch: ServerEvents['messages'] = (batch, taken) => {
      // Before the answer, a batch can only be of the last filter.
      if (!open) return;
      change((before) => withBatch(before, batch));
      setTimeout(taken, BATCH_PAUSE_MS);
    };
    const onDisconnect = () => change(() => ({ state: 'starting', interrupted: true }));

    socket.on('connect', subscribe).on('disconnect', onDisconnect);
    socket.on('messages', onBatch).on('unwatched', onAnswer);
    subscribe();
    return () => {
      current = false;
      clearTimeout(retry);
      socket.off('connect', subscribe).off('disconnect', onDisconnect);
      socket.off('messages', onBatch).off('unwatched', onAnswer);
      if (socket.connected) socket.emit('unwatch');
    };
  }, [wanted]);

  return feed.wanted === wanted ? feed : STARTING;
}
