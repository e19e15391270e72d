import type { Logger } from 'pino';
import type { Server as SocketServer } from 'socket.io';
import type { Bus, Rejected, Sql } from '#bus';
import type { Alert, Status } from '#contract';
import type { Effect, Input, Outcome, Settings, State } from '#monitor';
import type { Directory } from '../store/access/directory.js';
import type { AuditLog } from '../store/audit/audit-log.js';
import type { Endpoint } from './endpoint.js';
import type { ServerOptions } from './options.js';
import type { Pace } from './pace.js';

/** What this node knows of itself. The leadership loop keeps it current. */
export interface NodeState {
  readonly name: string;
  readonly version: string;
  /** Where people open the dashboard, with no slash at the end. It is set once the node listens. */
  publicUrl: string;
  /** The tables exist. */
  prepared: boolean;
  leader: boolean;
  verbose: boolean;
  /** Why the last attempt to use the database failed, or null if it did not. */
  databaseError: string | null;
  /** Why the leader cannot measure or search the queues, or null if it can. */
  queueError: string | null;
  /** The database-unreachable alert, while this node has it raised. */
  outage?: Alert;
  replay?: Status['replay'];
}

export interface Context {
  bus: Bus;
  log: Logger;
  options: ServerOptions;
  settings: Settings;
  /** Empty, or with a slash at the start and none at the end. */
  basePath: string;
  node: NodeState;
  pace: Pace;
  io: SocketServer;
  directory: Directory;
  audit: AuditLog;
}

type EffectsOf<Type extends Effect['type']> = Extract<Effect, { type: Type }>[];

/** A step's effects by what is done about them, each list in the monitor's order. */
export interface SortedEffects {
  timeline: EffectsOf<'timeline'>;
  omissions: EffectsOf<'omission'>;
  busChanges: EffectsOf<'take-back' | 'start-stage' | 'announce'>;
  /** What a person is told of, in the log or by a replay. */
  reported: EffectsOf<'timeline' | 'timed-out'>;
  timedOut: EffectsOf<'timed-out'>;
  finished: EffectsOf<'finished'>;
  givenUp: EffectsOf<'give-up'>;
  dumps: EffectsOf<'dump'>;
  waysFound: EffectsOf<'way-found'>;
  stagesTimed: EffectsOf<'stage-timed'>;
}

export interface Step {
  input: Input;
  outcome: Outcome;
  effects: SortedEffects;
  state: State;
}

/** A step that is about to be taken. */
export interface ComingStep {
  input: Input;
  /** Rows of the status queue that were no status messages. */
  rejected: Rejected[];
  /** With the stored media that the input mentions already brought back. */
  state: State;
}

/** Work that the leader repeats beside its steps, such as pruning. */
export interface LeaderTask {
  everyMs: number;
  /** An observer skips it. */
  changesBus?: true;
  run(): Promise<unknown>;
}

/** One capability of the server. Each lives in a folder of its own, and is listed in features/index.ts. */
export interface Feature {
  endpoints?: Endpoint[];
  /**
   * For each list that pages show, a cheap query whose answer changes when the list does. It runs
   * about once a second, for all browsers together, and a change tells them to fetch the list again.
   */
  topics?: Record<string, (sql: Sql) => Promise<unknown>>;
  /** While any feature says so, a backlog of status messages is read row by row, not folded. */
  wantsEveryMessage?(sql: Sql): Promise<boolean>;
  /** Runs on the leader, inside each step's transaction, before the monitor decides. It must be quick. */
  beforeStep?(sql: Sql, step: ComingStep): Promise<void>;
  /** Runs on the leader, inside the transaction that saves each step. It must be quick. */
  duringStep?(sql: Sql, step: Step): Promise<void>;
  /** Runs on the leader, once a step has been committed. */
  afterStep?(step: Step): void;
  leaderTasks?: LeaderTask[];
  /** Runs on every node, from when the tables exist until the signal aborts. */
  run?(signal: AbortSignal): Promise<void>;
  /** As `run`, but it starts at once, even if the database has never answered. */
  runUnprepared?(signal: AbortSignal): Promise<void>;
}
