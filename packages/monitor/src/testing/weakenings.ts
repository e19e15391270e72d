import { proofsWanted, step, type Input, type State } from '../index.js';

const SOUND = { step, proofsWanted };

/** What a leader asks of the monitor. */
export type Monitor = typeof SOUND;

const misinformed = (change: (input: Input, state: State) => Partial<Input> | void): Monitor => ({
  ...SOUND,
  step: (state, input) => step(state, { ...input, ...change(input, state) }),
});

/** Changes the state after each step, knowing each media as it was before. */
const tampered = (change: (media, before) => void): Monitor => ({
  ...SOUND,
  step(state, input) {
    const before = new Map([...state.media].map(([id, media]) => [id, { ...media }]));
    const outcome = step(state, input);
    for (const [id, was] of before) change(state.media.get(id), was);
    return outcome;
  },
});

/** Shows other makers' processes in this state as idle, for as long as the monitor looks. */
function overlooking(phase: string): Monitor {
  function look<T>(state: State, work: () => T): T {
    const hidden = [...state.processes.values()].filter((p) => !p.kit && p.state === phase);
    for (const process of hidden) process.state = 'idle';
    const result = work();
    for (const process of hidden)
      if (process.state === 'idle' && !process.saidIdle) process.state = phase;
    return result;
  }
  return {
    step: (state, input) => look(state, () => step(state, input)),
    proofsWanted: (state) => look(state, () => proofsWanted(state)),
  };
}

/**
 * The monitor, and others that each lack one safeguard. They are made from outside, by changing what
 * goes into a step or comes out of it, so they depend on nothing but the monitor's exports.
 */
export const MONITORS = {
  sound: SOUND,
  'looks in no queue': misinformed(({ proof }) => ({ proof: proof && { ...proof, work: [] } })),
  'ignores unread messages': misinformed(({ proof }) => ({
    proof: proof && { ...proof, unreadMedia: [], unreadEtls: [] },
  })),
  'ignores the books': misinformed((_, state) => {
    for (const media of state.media.values()) media.writtenOff = media.sent;
  }),
  'does not settle': misinformed((_, state) => {
    state.settings = { ...state.settings, settleMs: 0 };
  }),
  'ignores busy processes': overlooking('busy'),
  'forgets dead processes': overlooking('timed-out'),
  'skips linear stages in a new pass': tampered((media, before) => {
    media.linearStage = Math.max(media.linearStage, before.linearStage);
  }),
  'forgets which stage it started': tampered((media) => (media.linearStage = 0)),
  'judges silence while behind': misinformed(() => ({ caughtUp: true })),
  'takes nothing back': {
    ...SOUND,
    step(state, input) {
      const outcome = step(state, input);
      return { ...outcome, effects: outcome.effects.filter(({ type }) => type !== 'take-back') };
    },
  },
  'never calls a load stalled': tampered((media) => {
    if (media.state === 'stalled') Object.assign(media, { state: 'loading', stalledClock: null });
  }),
} satisfies Record<string, Monitor>;
