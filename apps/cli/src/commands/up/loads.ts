import type { Database } from '#bus';
import { routes, type Media } from '#contract';
import type { RunningServer } from '#server';
import { audited } from '../../services/audited.js';
import type { BusSettings } from '../../services/bus-settings.js';

export interface Load {
  media: Media;
  resumed: boolean;
}

/** The unfinished loads, and a new one for each path that has none. */
export async function beginLoads(
  server: RunningServer,
  db: Database,
  settings: BusSettings,
  paths: string[],
): Promise<Load[]> {
  const loads: Load[] = [];
  for await (const media of server.unfinishedMedia()) loads.push({ media, resumed: true });
  for (const path of paths) {
    if (loads.some(({ media }) => media.path === path)) continue;
    const deed = { action: routes.startLoad.action, target: { path }, changes: true };
    await audited(db, settings, deed, async (target) => {
      const media = await server.startLoad({ path });
      Object.assign(target, { id: media.id, mediaName: media.name });
      loads.push({ media, resumed: false });
    });
  }
  return loads;
}

export function describeLoad({ media, resumed }: Load): string {
  return `${resumed ? 'Carrying on with' : 'Loading'} ${media.path ?? media.name} as media ${media.id}`;
}
