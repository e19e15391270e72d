import type { Media, Process, State, Tally } from './state.js';

/** Something to be done in the transaction that saves the step. */
export type Effect =
  | { type: 'take-back'; etlId: string; pid: number; reason: string }
  /** Already counted as Sent, one for each queue. */
  | {
      type: 'start-stage';
      mediaId: string;
      stage: number;
      pass: number;
      queues: string[];
      routeId: number | null;
    }
  | { type: 'announce'; mediaId: string; routeId: number | null }
  /** Do as an operator's "finish anyway" does. */
  | { type: 'give-up'; mediaId: string }
  /** For the load report. The books have it already. */
  | {
      type: 'omission';
      mediaId: string;
      kind: 'lost' | 'problem';
      count: number;
      etl: string | null;
      reason: string;
      /** Set for a linear stage that did not run, so that a later pass can replace it. */
      pass?: number;
    }
  | { type: 'timeline'; mediaId: string; kind: string; text: string }
  | { type: 'timed-out'; etlId: string; pid: number; name: string; mediaId: string | null }
  | { type: 'finished'; mediaId: string; state: 'complete' | 'complete-with-errors' }
  /** `waysFound` has changed, and must be kept. */
  | { type: 'way-found' }
  /** `stageTimes` has changed, and must be kept. */
  | { type: 'stage-timed' }
  | { type: 'dump' };

/** What a step changed, and what it wants done. */
export interface Outcome {
  media: Set<Media>;
  tallies: Set<Tally>;
  processes: Set<Process>;
  forgotten: Process[];
  effects: Effect[];
}

/** A step under way. */
export interface StepContext extends Outcome {
  state: State;
  /** Every status row committed by this time had been read before the step. */
  readUpTo: number | null;
  /** Where on disk each process's latest New and Ping rows of this batch lay. */
  busyPlaces: Map<Process, number[]>;
}

export function addToTimeline(
  context: StepContext,
  mediaId: string,
  kind: string,
  text: string,
): void {
  context.effects.push({ type: 'timeline', mediaId, kind, text });
}
