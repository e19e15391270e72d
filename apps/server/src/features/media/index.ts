import { describeError } from '#bus';
import { routes } from '#contract';
import type { Context, Feature } from '../../context/index.js';
import { recordAudit } from '../../store/audit/record.js';
import { finishAnyway } from './actions.js';
import { mediaRoutes } from './routes.js';

export function media(context: Context): Feature {
  const { bus, log, options } = context;
  async function finishUnattended(id: string): Promise<void> {
    await finishAnyway(bus, id, 'Les');
    await recordAudit(bus.db, {
      actor: 'Les',
      action: routes.finishMedia.action,
      target: { id },
      outcome: 'done',
    });
  }

  return {
    endpoints: mediaRoutes(context),
    afterStep({ effects }) {
      for (const { mediaId } of options.observe ? [] : effects.givenUp) {
        finishUnattended(mediaId).catch((error: unknown) =>
          log.error({ mediaId, reason: describeError(error) }, 'Could not finish a stalled load'),
        );
      }
    },
  };
}
