import type { Notice } from './input.js';
import {
  disturb,
  isFinished,
  isUnfinished,
  mediaFor,
  open,
  outcomeOf,
  workAppeared,
} from './media.js';
import { tell, type Turn } from './outcome.js';
import { processFor, setPhase } from './processes.js';
import { stallsLoad, timeOut } from './silence.js';
import type { Media, Process } from './state.js';
import { processName } from './words.js';

type Of<Type> = Extract<Notice, { type: Type }>;

function book(turn: Turn, media: Media, notice: Of<'books'>): void {
  const { sent = 0, deadLetters = 0, lost = 0, problems = 0 } = notice;
  media.sent += BigInt(sent);
  media.deadLetters += deadLetters;
  media.lost += lost;
  media.problems += problems;
  // A dead letter that leaves without being lost has gone back to its queue.
  if (sent > 0 || deadLetters + lost < 0) {
    // Work from outside the pipeline is no sign of a loop.
    media.restarts = 0;
    workAppeared(turn, media, 0);
  } else if (isFinished(media)) {
    // An unreadable status message that is retried may be set aside again, so the load must be proved afresh.
    if (problems < 0) open(turn, media);
    else media.state = outcomeOf(media);
  }
}

function exit(turn: Turn, notice: Of<'exit'>): void {
  // Its messages may still be unread, and must not bring it back to life.
  const process = processFor(turn, notice);
  process.exited = true;
  turn.processes.add(process);
  if (process.state === 'timed-out') return;
  if (notice.crashed) timeOut(turn, process, 'died');
  else setPhase(turn, process, 'gone');
}

/**
 * Stops waiting for the processes that timed out on a media. Unless a process's own queue got its
 * rows back, whatever it had left to do is unknown, and the load can no longer be called clean.
 */
function giveUpOn(turn: Turn, media: Media, released: string[]): void {
  const onMedia = (process: Process): boolean => process.runs.at(-1)?.mediaId === media.id;
  for (const process of turn.state.processes.values()) {
    if (!onMedia(process) || !stallsLoad(turn.state, process)) continue;
    setPhase(turn, process, 'gone');
    if (process.queue !== null && released.includes(process.queue)) continue;
    media.doubted = true;
    turn.effects.push({
      type: 'omission',
      mediaId: media.id,
      kind: 'problem',
      count: 1,
      etl: process.name || null,
      reason: `${processName(process)} timed out, and what it had left to do is not known.`,
    });
  }
}

function applyToMedia(turn: Turn, media: Media, notice: Exclude<Notice, { type: 'exit' }>): void {
  switch (notice.type) {
    case 'books':
      return book(turn, media, notice);
    case 'load':
      media.routeId = notice.routeId;
      return open(turn, media);
    case 'released':
      media.restarts = 0;
      if (notice.queues.length > 0) giveUpOn(turn, media, notice.queues);
      return;
    case 'finish':
      if (!isUnfinished(media)) return;
      giveUpOn(turn, media, []);
      media.finishingBy = notice.by;
      media.doubted = true;
      return tell(
        turn,
        media.id,
        'finished-anyway',
        `${notice.by} chose to finish the load anyway.`,
      );
    case 'deleted':
      media.state = 'deleted';
      media.diagnosis = null;
      for (const tally of media.tallies.values()) turn.tallies.delete(tally);
      return media.tallies.clear();
  }
}

export function applyNotices(turn: Turn, notices: Notice[]): void {
  for (const notice of notices) {
    if (notice.type === 'exit') {
      exit(turn, notice);
      continue;
    }
    const media = mediaFor(turn, notice.mediaId);
    if (media.state === 'deleted') continue;
    applyToMedia(turn, media, notice);
    disturb(turn, media);
    turn.media.add(media);
  }
}
