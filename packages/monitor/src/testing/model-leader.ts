import { NIL_GUID } from '#codec';
import {
  createState,
  evict,
  isUnfinished,
  newRecord,
  processKey,
  restoreMedia,
  unknownIdsIn,
  type Effect,
  type Input,
  type MediaRecord,
  type OrderedStatus,
  type Outcome,
  type Process,
  type Proof,
  type QueueFacts,
  type Settings,
  type State,
  type Tally,
} from '../index.js';
import type { ModelBus } from './model-bus.js';
import { MONITORS, type Monitor } from './weakenings.js';

/** How one step of the leader falls short of seeing everything at once. */
export interface Lag {
  /** Chooses which of the unread status messages are read. */
  read?: (unread: OrderedStatus[]) => OrderedStatus[];
  /** The survey or the proof under way is not back yet. */
  slowSurvey?: boolean;
  slowProof?: boolean;
  /** The claims are not looked at. */
  oldHolds?: boolean;
}

const RECORD_FIELDS = Object.keys(newRecord('', 0)) as (keyof MediaRecord)[];

const copyProcess = (process: Process): Process => ({
  ...process,
  runs: process.runs.map((run) => ({ ...run })),
  history: [...process.history],
  counting: process.counting && { ...process.counting },
});

/** The bus hands these over only when it has no other rows left. */
export const needsOlderRows = ({ message }: OrderedStatus) =>
  message.mediaId === NIL_GUID && message.sent + message.received > 0n;

/** The leader's loop over a model bus. A successor knows only what was saved. */
export class ModelLeader {
  state!: State;
  readonly effects: Effect[] = [];
  readonly media = new Map<string, MediaRecord>();
  private readonly tallies = new Map<string, Tally>();
  private readonly processes = new Map<string, Process>();
  private resumed = true;
  private proof?: Proof;
  private survey?: QueueFacts[];

  constructor(
    private readonly bus: ModelBus,
    private readonly settings: Settings,
    private readonly monitor: Monitor = MONITORS.sound,
  ) {
    this.replace();
  }

  replace() {
    this.state = {
      ...createState(this.settings),
      clock: this.state?.clock ?? 0,
      waysFound: this.state?.waysFound,
      stageTimes: this.state?.stageTimes,
    };
    for (const [key, process] of this.processes)
      this.state.processes.set(key, copyProcess(process));
    for (const record of this.media.values()) if (isUnfinished(record)) this.restore(record.id);
    this.resumed = true;
    this.proof = this.survey = undefined;
  }

  step({ read, slowSurvey, slowProof, oldHolds }: Lag = {}) {
    const { bus, state } = this;
    const readable = bus.status.filter((heard) => !needsOlderRows(heard));
    const messages = read ? read(readable.length > 0 ? readable : bus.status) : bus.status;
    bus.status = read ? bus.status.filter((heard) => !messages.includes(heard)) : [];
    const input: Input = {
      now: bus.now,
      resumed: this.resumed,
      caughtUp: !read,
      messages,
      notices: bus.notices.splice(0, read ? messages.length : Infinity),
      holds: oldHolds ? undefined : [...bus.claims.values()],
      site: bus.site,
      workers: [],
      survey: slowSurvey ? undefined : this.survey,
      proof: slowProof ? undefined : this.proof,
    };
    const { mediaIds, etlIds } = unknownIdsIn(state, input);
    for (const id of mediaIds) this.restore(id);
    input.workers = bus.workers.filter(({ etlId }) => etlIds.includes(etlId));

    const outcome = this.monitor.step(state, input);
    this.save(outcome);
    for (const effect of outcome.effects) this.perform(effect);
    evict(state);
    this.resumed = false;
    if (!slowSurvey || !this.survey) this.survey = bus.survey();
    if (!slowProof || !this.proof) {
      const requests = this.monitor.proofsWanted(state);
      this.proof = requests.length > 0 ? bus.inspect(requests) : undefined;
    }
    return outcome.effects;
  }

  private restore(id: string) {
    const record = this.media.get(id);
    const tallies = [...this.tallies.values()].filter((tally) => tally.mediaId === id);
    if (record)
      this.state.media.set(
        id,
        restoreMedia(
          record,
          tallies.map((tally) => ({ ...tally })),
          this.state.clock,
        ),
      );
  }

  private save({ media, tallies, processes }: Outcome) {
    for (const each of media) {
      const record: Record<string, unknown> = {};
      for (const field of RECORD_FIELDS) record[field] = each[field];
      this.media.set(each.id, record as unknown as MediaRecord);
    }
    for (const tally of tallies) this.tallies.set(tally.mediaId + processKey(tally), { ...tally });
    for (const process of processes) this.processes.set(processKey(process), copyProcess(process));
  }

  private perform(effect: Effect) {
    const { bus } = this;
    this.effects.push(effect);
    if (effect.type === 'take-back') bus.takeBack(effect);
    if (effect.type === 'give-up') bus.finishAnyway(effect.mediaId, 'Les');
    if (effect.type === 'start-stage')
      for (const queue of effect.queues) bus.put(queue, effect.mediaId, { kind: 'stage-start' });
    if (effect.type === 'announce')
      for (const queue of bus.site.completionQueues)
        bus.put(queue, effect.mediaId, { kind: 'media-complete' });
  }
}
