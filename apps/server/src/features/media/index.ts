import { describeError, readHalt } from '#bus';
import { routes } from '#contract';
import type { Context, Feature } from '../../context/index.js';
import { mediaNamesIn } from '../../store/audit/media-names.js';
import { recordAudit } from '../../store/audit/record.js';
import { finishAnyway } from './actions.js';
import { clearStoppedLoads } from './clear-stopped.js';
import { mediaRoutes } from './routes.js';

export function media(context: Context): Feature {
  const { bus, log, options } = context;
  async function finishUnattended(id: string): Promise<void> {
    // Someone may have paused or stopped it while the leader was deciding.
    if (await readHalt(bus.db, id)) return;
    await finishAnyway(bus, id, 'Les');
    await recordAudit(bus.db, {
      actor: 'Les',
      action: routes.finishMedia.action,
      target: { id, ...(await mediaNamesIn(bus.db, { id })) },
      outcome: 'done',
    });
  }

  return {
    endpoints: mediaRoutes(context),
    leaderTasks: [{ everyMs: 500, changesBus: true, run: () => clearStoppedLoads(context) }],
    afterStep({ effects }) {
      for (const { mediaId } of options.observe ? [] : effects.givenUp) {
        finishUnattended(mediaId).catch((error: unknown) =>
          log.error({ mediaId, reason: describeError(error) }, 'Could not finish a stalled load'),
        );
      }
    },
  };
}
