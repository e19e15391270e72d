import type { EtlDeclaration } from '#bus';
import type { Message } from '#codec';
import type { EtlDefinition } from '#etl';
import { declarationOf, type CommandEntry } from './command/command.js';
import { CARVE, EXIF, IDENTIFY, INDEX, LOAD, MAINTENANCE } from './common/declarations.js';
import type { EtlFolders } from './common/folders.js';
import { EXPAND } from './expand/openers.js';
import type * as SourceComparer from './load/compare.js';
import type { MediaDirectory } from './maintenance/media-directory.js';

export type { CommandEntry, EtlFolders };
export { findProgram } from './common/programs/find.js';
export { SLEUTH_KIT } from './expand/images/programs.js';
export { SEVEN_ZIP } from './expand/seven-zip/formats.js';
export type { Finding } from './load/compare.js';

/** Imported only when it is wanted, as the ETLs are. */
export const importSourceComparer = (): Promise<typeof SourceComparer> =>
  import('./load/compare.js');

export interface BuiltInEtl {
  /** For the registry, which can be filled before the ETL runs. */
  declaration: EtlDeclaration;
  /** Fails if this machine lacks something that it cannot run without. */
  checkInstalled?(): Promise<void>;
  /** Imports the ETL's libraries only now, so that each process pays for just its own. */
  create(folders: EtlFolders, directory: MediaDirectory): Promise<EtlDefinition<Message>>;
}

export const BUILT_IN_ETLS: Readonly<Record<string, BuiltInEtl>> = {
  load: {
    declaration: LOAD,
    create: async (folders) => (await import('./load/etl.js')).loadEtl(folders),
  },
  identify: {
    declaration: IDENTIFY,
    create: async () => (await import('./identify/etl.js')).identifyEtl,
  },
  expand: {
    declaration: EXPAND,
    create: async () => (await import('./expand/etl.js')).expandEtl,
  },
  carve: {
    declaration: CARVE,
    create: async () => (await import('./carve/etl.js')).carveEtl,
  },
  exif: {
    declaration: EXIF,
    create: async () => (await import('./exif/etl.js')).exifEtl,
  },
  index: {
    declaration: INDEX,
    create: async () => (await import('./index/etl.js')).createIndexEtl(),
  },
  maintenance: {
    declaration: MAINTENANCE,
    create: async (folders, directory) =>
      (await import('./maintenance/etl.js')).maintenanceEtl(folders, directory),
  },
};

/** The ETL that runs a program. */
export function etlOfCommand(command: CommandEntry): BuiltInEtl {
  return {
    declaration: declarationOf(command),
    checkInstalled: async () => void (await import('./command/locate.js')).locateProgram(command),
    create: async () => (await import('./command/etl.js')).commandEtl(command),
  };
}
