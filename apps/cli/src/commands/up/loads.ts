import type { Media } from '#contract';
import type { RunningServer } from '#server';

export interface Load {
  media: Media;
  resumed: boolean;
}

/** The unfinished loads, and a new one for each path that has none. */
export async function beginLoads(server: RunningServer, paths: string[]): Promise<Load[]> {
  const loads: Load[] = [];
  for await (const media of server.unfinishedMedia()) loads.push({ media, resumed: true });
  for (const path of paths) {
    if (loads.some(({ media }) => media.path === path)) continue;
    loads.push({ media: await server.startLoad({ path }), resumed: false });
  }
  return loads;
}

export function describeLoad({ media, resumed }: Load): string {
  return `${resumed ? 'Carrying on with' : 'Loading'} ${media.path ?? media.name} as media ${media.id}`;
}
