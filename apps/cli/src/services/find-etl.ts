import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { EtlDeclaration } from '#bus';
import type { Message } from '#codec';
import { checkDefinition, type EtlDefinition } from '#etl';
import { BUILT_IN_ETLS, type BuiltInEtl } from '#etls';
import { reasonOf } from '../process/terminal.js';
import { didYouMean, UsageError } from '../process/usage-error.js';
import { isModulePath } from '../settings/etl-names.js';
import type { Settings } from '../settings/index.js';

async function importEtl(file: string): Promise<EtlDefinition<Message>> {
  if (!existsSync(file)) throw new UsageError(`The ETL module ${file} does not exist.`);
  const module = (await import(pathToFileURL(file).href).catch((cause?: NodeJS.ErrnoException) => {
    const reason =
      cause?.code === 'ERR_UNKNOWN_FILE_EXTENSION'
        ? 'this Node runs only JavaScript, so compile it first.'
        : reasonOf(cause);
    throw new Error(`The ETL module ${file} could not be loaded: ${reason}`, { cause });
  })) as { default?: EtlDefinition<Message> & { default?: EtlDefinition<Message> } };
  // TypeScript that was compiled to CommonJS has its default export one level down.
  const definition = module.default?.default ?? module.default;
  if (!definition || (definition.queue === undefined && typeof definition.handle !== 'function')) {
    throw new Error(`The default export of ${file} must be an ETL, as made by defineEtl.`);
  }
  checkDefinition(definition);
  return definition;
}

function onQueue(etl: BuiltInEtl, queue: string): BuiltInEtl {
  return {
    declaration: { ...etl.declaration, queue },
    create: async (...given) => ({ ...(await etl.create(...given)), queue }),
  };
}

/** A built-in ETL by its name, or the one that a module exports by default. */
export async function findEtl(nameOrPath: string, maintenanceQueue: string): Promise<BuiltInEtl> {
  if (isModulePath(nameOrPath)) {
    const definition = await importEtl(resolve(nameOrPath));
    return { declaration: definition, create: () => Promise.resolve(definition) };
  }
  if (nameOrPath === 'maintenance') return onQueue(BUILT_IN_ETLS.maintenance!, maintenanceQueue);
  const names = Object.keys(BUILT_IN_ETLS);
  if (names.includes(nameOrPath)) return BUILT_IN_ETLS[nameOrPath]!;
  throw new UsageError(
    `There is no ETL "${nameOrPath}".${didYouMean(nameOrPath, names)} Give the path of a module, or one of ${names.join(', ')}.`,
  );
}

/** The built-in ETLs, if the settings say that loads need them. */
export async function neededBuiltIns({
  builtInEtls,
  maintenanceQueue,
}: Settings): Promise<EtlDeclaration[]> {
  const names = builtInEtls ? Object.keys(BUILT_IN_ETLS) : [];
  const etls = await Promise.all(names.map((name) => findEtl(name, maintenanceQueue)));
  return etls.map(({ declaration }) => ({ ...declaration, kit: true }));
}
