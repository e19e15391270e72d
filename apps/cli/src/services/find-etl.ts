import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { checkDeclaration, type EtlDeclaration } from '#bus';
import type { Message } from '#codec';
import { checkDefinition, type EtlDefinition } from '#etl';
import { BUILT_IN_ETLS, etlOfCommand, type BuiltInEtl } from '#etls';
import { reasonOf } from '../process/terminal.js';
import { didYouMean, UsageError } from '../process/usage-error.js';
import type { CommandSetting } from '../settings/commands.js';
import { isModulePath } from '../settings/etl-names.js';
import type { Settings } from '../settings/index.js';
import { contentTypeNamed } from './content-types.js';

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

function fromCommand(
  command: CommandSetting,
  { statusQueue, maintenanceQueue }: Settings,
): BuiltInEtl {
  const place = `The command ${command.name}`;
  // Its name is its queue's too, and it would take another ETL's messages.
  if ([...Object.keys(BUILT_IN_ETLS), statusQueue, maintenanceQueue].includes(command.name))
    throw new UsageError(`${place} needs another name: Les has a queue of that name.`);
  const numbered = (names: string[]) => [
    ...new Set(names.map((name) => contentTypeNamed(name, place))),
  ];
  const opens = numbered(command.opens);
  const etl = etlOfCommand({ ...command, fileTypes: numbered(command.fileTypes), opens });
  checkDeclaration(etl.declaration);
  return etl;
}

/** A command or a built-in ETL by its name, or the one that a module exports by default. */
export async function findEtl(nameOrPath: string, settings: Settings): Promise<BuiltInEtl> {
  if (isModulePath(nameOrPath)) {
    const definition = await importEtl(resolve(nameOrPath));
    return { declaration: definition, create: () => Promise.resolve(definition) };
  }
  const command = settings.commands.find(({ name }) => name === nameOrPath);
  if (command) return fromCommand(command, settings);
  if (nameOrPath === 'maintenance')
    return onQueue(BUILT_IN_ETLS.maintenance!, settings.maintenanceQueue);
  const names = etlNames(settings);
  if (names.includes(nameOrPath)) return BUILT_IN_ETLS[nameOrPath]!;
  throw new UsageError(
    `There is no ETL "${nameOrPath}".${didYouMean(nameOrPath, names)} Give the path of a module, or one of ${names.join(', ')}.`,
  );
}

/** As `findEtl`, for one that is to run on this machine: a command's program must be here. */
export async function findRunnableEtl(nameOrPath: string, settings: Settings): Promise<BuiltInEtl> {
  const etl = await findEtl(nameOrPath, settings);
  await etl.checkInstalled?.();
  return etl;
}

/** The commands' names, after those of the built-in ETLs unless `builtIn` is false. */
export function etlNames({ commands }: Settings, builtIn = true): string[] {
  return [...(builtIn ? Object.keys(BUILT_IN_ETLS) : []), ...commands.map(({ name }) => name)];
}

/** The commands, and the built-in ETLs if the settings say that loads need them. */
export async function neededEtls(settings: Settings): Promise<EtlDeclaration[]> {
  const names = etlNames(settings, settings.builtInEtls);
  const etls = await Promise.all(names.map((name) => findEtl(name, settings)));
  return etls.map(({ declaration }) => ({ ...declaration, kit: true }));
}
