import { join } from 'node:path';
import type { Settings } from '../settings/index.js';

export function depotDirOf({ dataDir, depotDir }: Settings): string {
  return depotDir ?? join(dataDir, 'depots');
}
