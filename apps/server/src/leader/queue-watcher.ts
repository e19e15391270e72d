import { describeError } from '#bus';
import { proofsWanted, type Proof, type Site, type State } from '#monitor';
import type { Context } from '../context/index.js';
import { inspect } from './inspect.js';
import { markTime, measureQueues, type QueueMeasure } from './measure.js';
import type { LeaderMode } from './mode.js';
import { RowAges } from './row-ages.js';
import { glanceAt } from './still-bus.js';

export interface Findings {
  site?: Site;
  measures?: QueueMeasure[];
  proof?: Proof;
}

/** `idle` is with nothing loading, and `resting` is when that has lasted. */
export type Activity = 'active' | 'idle' | 'resting';

/** The finest series of depths needs a survey every two seconds. */
const SURVEY_INTERVAL_MS = { active: 500, idle: 1000, resting: 1700 };
/** A look is followed by a pause this many times as long, to keep its share of the database small. */
const REST_FACTOR = 12;
/** At rest, a survey stands for this long if a glance shows no change. */
const SURVEY_STANDS_MS = 10_000;

/** One kind of look at the queues. Looks of a kind never overlap. */
class ThrottledTask {
  private running: Promise<void> | null = null;
  private notBefore = 0;
  error: string | null = null;

  get isDue(): boolean {
    return !this.running && performance.now() >= this.notBefore;
  }

  start(intervalMs: number, restFactor: number, work: () => Promise<void>): void {
    const began = performance.now();
    this.running = work()
      .then(
        () => (this.error = null),
        (error: unknown) => (this.error = describeError(error)),
      )
      .then((error) => {
        const rest = Math.max(error ? 1000 : intervalMs, (performance.now() - began) * restFactor);
        this.notBefore = performance.now() + (error ? Math.min(rest, 5000) : rest);
        this.running = null;
      });
  }
}

/** Looks at the work queues beside the leader's steps, so that a huge queue never holds those up. */
export class QueueWatcher {
  private findings: Findings = {};
  private last?: { site: Site; measures: QueueMeasure[]; glance: string | null; at: number };
  private readonly ages = new RowAges();
  private readonly marking = new ThrottledTask();
  private readonly survey = new ThrottledTask();
  private readonly proving = new ThrottledTask();

  constructor(
    private readonly context: Context,
    private readonly mode: LeaderMode,
  ) {}

  get hasNews(): boolean {
    return this.findings.site !== undefined;
  }

  take(): Findings {
    const taken = this.findings;
    this.findings = {};
    return taken;
  }

  /** Starts whatever is due. Call it only between steps: a proof must begin after the last commit. */
  look(state: State, activity: Activity): void {
    const { bus, node } = this.context;
    // Apart from the survey, whose long rests on a busy database would leave ages unknown.
    if (this.marking.isDue)
      this.marking.start(SURVEY_INTERVAL_MS[activity], 0, () => markTime(bus.db, this.ages));
    if (this.survey.isDue) {
      this.survey.start(SURVEY_INTERVAL_MS[activity], REST_FACTOR, () => this.takeSurvey(activity));
    }
    const requests = this.proving.isDue && !this.findings.proof ? proofsWanted(state) : [];
    if (requests.length > 0) {
      // A load cannot end without proofs, so they may take a larger share.
      this.proving.start(0, REST_FACTOR / 4, async () => {
        const seen = await inspect(
          bus,
          requests.map(({ mediaId }) => mediaId),
          this.mode.statusTable,
        );
        const site = await this.mode.readSite(bus.db);
        Object.assign(this.findings, { proof: { requests, ...seen }, site });
      });
    } else if (this.proving.isDue) {
      this.proving.error = null;
    }
    node.queueError = this.survey.error ?? this.proving.error;
  }

  private async takeSurvey(activity: Activity): Promise<void> {
    const { bus } = this.context;
    const at = performance.now();
    let { last } = this;
    this.last = undefined;
    const glance = last && activity === 'resting' ? await glanceAt(bus, last.measures) : null;
    if (!last || glance === null || glance !== last.glance || at - last.at > SURVEY_STANDS_MS) {
      const measures = await measureQueues(bus, this.ages);
      last = { measures, site: await this.mode.readSite(bus.db), glance, at };
    }
    this.last = last;
    Object.assign(this.findings, { measures: last.measures, site: last.site });
  }
}
