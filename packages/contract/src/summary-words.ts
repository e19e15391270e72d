/** The words of a summary, which the dashboard and the command share. */
import { plural } from '#base';
import type { Summary } from './summary.js';

/** Such as "12 loads complete, 1 with errors, 2 timeouts". It is silent on what the caller may not read. */
export function headlineOf(summary: Summary): string {
  const { complete, withErrors, deadLetters, timeouts, actions } = summary;
  const parts = [
    complete.count && `${plural(complete.count, 'load')} complete`,
    withErrors.count && `${plural(withErrors.count, 'load')} with errors`,
    deadLetters?.count && plural(deadLetters.count, 'dead letter'),
    timeouts?.count && plural(timeouts.count, 'timeout'),
    actions?.count && plural(actions.count, 'action'),
  ].filter(Boolean);
  if (complete.count + withErrors.count === 0) parts.unshift('No load ended');
  return `${parts.join(', ')}.`;
}

/** What an action named, apart from the media that is shown beside it. */
export function particularsOf(action: NonNullable<Summary['actions']>['items'][number]): string {
  return Object.entries(action.target)
    .filter(([, value]) => action.mediaId === null || value !== action.mediaId)
    .map(([name, value]) => `${name}: ${typeof value === 'string' ? value : JSON.stringify(value)}`)
    .join(', ');
}
