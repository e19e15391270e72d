import type { Effect } from '#monitor';
import type { SortedEffects } from '../context/index.js';

/** The one place that says what becomes of each effect, whether leading, observing or replaying. */
export function sortEffects(effects: Effect[]): SortedEffects {
  // prettier-ignore
  const sorted: SortedEffects = { timeline: [], omissions: [], busChanges: [], reported: [],
    timedOut: [], finished: [], givenUp: [], dumps: [], waysFound: [], stagesTimed: [] };
  for (const effect of effects) {
    switch (effect.type) {
      case 'take-back':
      case 'start-stage':
      case 'announce':
        sorted.busChanges.push(effect);
        break;
      case 'timeline':
        sorted.timeline.push(effect);
        // A timeout is reported once for the process, not again for each of its media.
        if (effect.kind !== 'timed-out') sorted.reported.push(effect);
        break;
      case 'timed-out':
        sorted.timedOut.push(effect);
        sorted.reported.push(effect);
        break;
      case 'omission':
        sorted.omissions.push(effect);
        break;
      case 'finished':
        sorted.finished.push(effect);
        break;
      case 'give-up':
        sorted.givenUp.push(effect);
        break;
      case 'way-found':
        sorted.waysFound.push(effect);
        break;
      case 'stage-timed':
        sorted.stagesTimed.push(effect);
        break;
      case 'dump':
        sorted.dumps.push(effect);
        break;
      default:
        effect satisfies never;
    }
  }
  return sorted;
}
