import type { Command } from '@commander-js/extra-typings';
import { addClientFlags, MEDIA_HELP, withLes } from '../client/action.js';

const CHANGES = [
  ['pause', 'leave the work of one load waiting, while the others go on', 'is paused.'],
  ['resume', 'let a paused load go on', 'is going on.'],
  [
    'stop',
    'end one load now, as complete-with-errors',
    'is stopping. Its report will list what was left.',
  ],
] as const;

/** Adds `les pause`, `les resume` and `les stop`. */
export function addHalt(program: Command): void {
  for (const [name, description, outcome] of CHANGES) {
    const command = program.command(name).description(description).argument('<media>', MEDIA_HELP);
    addClientFlags(command).action(
      withLes(async ({ les, routes }, media) => {
        const { findMediaId } = await import('../client/media.js');
        const params = { id: await findMediaId(les, media) };
        const value = await les.call(routes[`${name}Media`], { params });
        return { value, text: `“${value.name}” ${outcome} ${value.warning ?? ''}`.trim() };
      }),
    );
  }
}
