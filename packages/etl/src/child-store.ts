import { dirname } from 'node:path';
import type { Bus } from '#bus';
import { ContentStore, newestDepotPath, setUpCatalog } from '#catalog';
import { limitsOf, type ExpandLimits } from './child-limits.js';
import { BlockedError } from './faults.js';

export interface ChildOptions extends Partial<ExpandLimits> {
  /** Where the files that it adds are stored. The default is the folder of the newest depot. */
  depotDir?: string;
}

/** A process's depots. An ETL that adds no file makes neither a depot nor the catalog's tables. */
export class ChildStore {
  readonly limits: ExpandLimits;
  private readonly depotDir?: string;
  private store?: ContentStore;

  constructor(
    private readonly bus: Bus,
    options: ChildOptions,
  ) {
    this.limits = limitsOf(options);
    this.depotDir = options.depotDir;
  }

  async open(): Promise<ContentStore> {
    if (this.store) return this.store;
    await setUpCatalog(this.bus);
    const depotDir = this.depotDir ?? (await this.findDepotDir());
    return (this.store = new ContentStore(this.bus.db, { depotDir }));
  }

  private async findDepotDir(): Promise<string> {
    const newest = await newestDepotPath(this.bus.db);
    if (newest) return dirname(newest);
    throw new BlockedError(
      'The ETL has a file to add and no folder for depots: give it a depotDir.',
    );
  }

  async flush(): Promise<void> {
    await this.store?.flush();
  }

  async close(): Promise<void> {
    await this.store?.close();
  }
}
