import type { AuditResult, Grounds, Hold, QueueFacts, Settings, Site } from './input.js';
import { BEFORE_ALL, type MediaRun, type Order } from './order.js';

// Fields that end in `At` are on the database's clock. Those that end in `Clock` are on the listening
// clock, which stands still while Les cannot hear. Both are in milliseconds.

export type ProcessPhase = 'busy' | 'idle' | 'timed-out' | 'gone';

/**
 * How a process counts: running totals for a media, increments, totals that start again when they
 * fall or at each New, or totals over its whole life.
 */
export type Way = 'total' | 'delta' | 'restart' | 'from-new' | 'lifetime';

export type Pair = readonly [sent: bigint, received: bigint];

/** What the reports of a process that is not on the kit have shown of how it counts. */
export interface Counting {
  way?: Way | 'none';
  /** It has given a count above zero. */
  counted?: boolean;
  /** It gives times where counts were expected. */
  times?: boolean;
  /** A load's books have borne its way out, so a stray report no longer changes it. */
  confirmed?: boolean;
  reports: number;
  falls: number;
  /** Its highest counts on any media, and its latest figures as it gave them. Decimal, for JSON. */
  highest?: [string, string];
  latest?: [string, string];
}

/** A tally under every way of counting, so that Les can change its mind. */
export interface Readings {
  values: Record<Way, Pair>;
  way: Way;
  /** The ways besides running totals that the reports have given reason to suspect. */
  suspects: Way[];
  /** Its latest counts above zero, and its latest since a New. */
  last: Pair;
  sinceNew: Pair;
}

export interface SignOfWork {
  mediaId: string;
  clock: number;
}

export interface Process {
  etlId: string;
  pid: number;
  name: string;
  stage: number;
  /** Les can hand back what it holds, and its counts are always running totals. */
  kit: boolean;
  queue: string | null;
  host: string | null;
  state: ProcessPhase;
  /** What its newest message said. Holding a claim makes it busy whatever that was. */
  saidIdle: boolean;
  /** Known to have ended, so that no late message revives it. */
  exited: boolean;
  newest: Order;
  stageOrder: Order;
  runs: MediaRun[];
  hold: (Hold & { subjectClock: number }) | null;
  heardAt: number;
  heardClock: number;
  /** When it was last known to be working. */
  workedClock: number;
  sent: bigint;
  received: bigint;
  counting?: Counting;
  /**
   * Set while its newest messages only repeat a report: what it was on, and when, at its last real
   * sign of work. Null if that sign was an Idle.
   */
  repeating?: SignOfWork | null;
  /** For a loader: the media that it has fed since it was last idle, and when. */
  feeding?: SignOfWork[];
  rate: number;
  rateBase: { clock: number; received: number };
  history: { at: number; state: ProcessPhase }[];
}

/** One process's figures for one media. */
export interface Tally {
  mediaId: string;
  etlId: string;
  pid: number;
  name: string;
  stage: number;
  readings?: Readings;
  /** What its reports come to. */
  reportedSent: bigint;
  reportedReceived: bigint;
  /** The part of them that was work. */
  sent: bigint;
  received: bigint;
  firstAt: number;
  lastAt: number;
}

/** `unseen` has books but no status message or load yet. It and `deleted` are not shown. */
export type MediaPhase =
  'unseen' | 'loading' | 'stalled' | 'complete' | 'complete-with-errors' | 'deleted';

export interface Diagnosis {
  code: string;
  text: string;
  action: 'start-etl' | 'resume-queue' | 'retry' | 'finish' | 'raise-priority' | null;
  queue: string | null;
}

export interface Estimate {
  etaSeconds: number | null;
  /** A linear stage is still to come, and no earlier load tells how long it will take. */
  etaIsPartial: boolean;
  discovering: boolean;
  rate: number;
}

/** The part of a media that outlives a leader. */
export interface MediaRecord {
  id: string;
  state: MediaPhase;
  /** Known only for a load that was started here. */
  routeId: number | null;
  sent: bigint;
  received: bigint;
  deadLetters: number;
  lost: number;
  problems: number;
  /** Messages that were unaccounted for when the load was finished anyway. */
  writtenOff: bigint;
  /** Some count came from an ETL not built on the kit. */
  foreign: boolean;
  pass: number;
  /** The highest stage that has worked on it in this pass. */
  stage: number;
  /** The last linear stage started in this pass, or 0. */
  linearStage: number;
  /** Passes begun one after another, with no rest and no work from outside. */
  restarts: number;
  /** Type 42 has gone out for this pass. */
  announced: boolean;
  /** Who asked to finish it anyway, until that is done. */
  finishingBy: string | null;
  /** Who paused it, while it is paused. */
  pausedBy?: string | null;
  /** Who stopped it, until new work reopens it. */
  stoppedBy?: string | null;
  /** The last pass in which it was stopped. */
  stoppedInPass?: number;
  /** It was finished anyway, or a dead process's work was given up. That is never undone. */
  doubted: boolean;
  /** Processes that worked on it and had given no count, by `processKey`. */
  uncounted?: string[];
  /** Reports whose meaning depends on their order were read out of order, so its counts may be off. */
  unordered?: boolean;
  /** What each queue was seen to hold of it: at most, in all, and at the last look. */
  queued?: { queue: string; peak: number; seen: number; left: number }[];
  /** Its progress is shown from the queues, since its counts cannot be used. */
  byQueues?: boolean;
  /** It may not move on before this, since a message about it may have been read out of order. */
  heldUntilClock?: number;
  /** How often type 42 has gone out. */
  announcements?: number;
  /** It is deleted, and its rows are still being removed. */
  erasing?: boolean;
  /** What the latest audit found unread, besides `problems`. */
  gaps?: number;
  /** Set at the end, if an audit gave them. */
  grounds?: Grounds | null;
  startedAt: number;
  finishedAt: number | null;
  stalledClock: number | null;
  diagnosis: Diagnosis | null;
  /** The queue that will take longest to work off. */
  bottleneck: string | null;
  estimate: Estimate;
}

export interface Sample {
  clock: number;
  sent: number;
  open: number;
  /** How far the longest-running message has come, when its ETL says. */
  fraction: number | null;
}

export interface Media extends MediaRecord {
  tallies: Map<string, Tally>;
  /** Rises with everything that could end a quiet spell, and so voids a proof under way. */
  revision: number;
  touchedClock: number;
  /** The first snapshot of an unbroken run that found no work. */
  quiet: { at: number; clock: number } | null;
  provedClock: number;
  /** The queues in which the last proof found work. */
  provedWork: string[];
  /** Why its counts cannot be read with confidence, as of the last proof. */
  unclear?: string;
  /** The queues that the last proof could not see into. */
  hidden?: string[];
  /** A queue that the last proof could not read, and since when every proof has had one. */
  unreadable?: { queue: string; reason: string; sinceClock: number };
  /** Asked for once nothing else stands before the end. A new revision voids it. */
  audit?: { revision: number; result?: AuditResult };
  /** Since when it has had work in each queue. */
  queuedClock: Map<string, number>;
  samples: Sample[];
  /** When its linear stage started, unless that has stood still or changed leader since. */
  stageBegan?: { clock: number; messages: number };
  explainedClock: number;
}

export interface Queue extends QueueFacts {
  /** When someone was last seen to take from it. */
  movedClock: number;
  /** Whether that has ever happened. */
  hasMoved?: boolean;
  depthOf: Map<string, QueueFacts['media'][number]>;
}

export interface State {
  settings: Settings;
  now: number;
  clock: number;
  /** When Les last began to listen. */
  resumedAt: number;
  /** The latest moment up to which every status row has been read. */
  caughtUpAt: number | null;
  verbose: boolean;
  verboseOrder: Order;
  /** Every process that has not been forgotten, by `processKey`. */
  processes: Map<string, Process>;
  /** Every unfinished media, and others while they are being talked about. */
  media: Map<string, Media>;
  /** The ways of counting that loads have borne out, by ETL name in lower case. */
  waysFound?: Record<string, Way>;
  /** What each linear stage took on the latest loads, and how many messages had come before it. */
  stageTimes?: Record<number, { ms: number; messages: number }[]>;
  site: Site;
  queues: Map<string, Queue>;
  surveyClock: number;
}

export const UNKNOWN_SITE: Site = {
  registry: [],
  completionQueues: [],
  workFreeQueues: [],
  troubles: [],
};

export function createState(settings: Settings): State {
  return {
    settings,
    now: 0,
    clock: 0,
    resumedAt: 0,
    caughtUpAt: null,
    verbose: false,
    verboseOrder: BEFORE_ALL,
    processes: new Map(),
    media: new Map(),
    site: UNKNOWN_SITE,
    queues: new Map(),
    surveyClock: 0,
  };
}
