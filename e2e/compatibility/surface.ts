/** What programs are written against: exports, socket events, commands, flags and routes. */
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';
import ts from 'typescript';
import { openApiDocument, routes } from '#contract';
import { COMMANDS } from '../../apps/cli/src/commands/index.js';

const at = (path) => fileURLToPath(new URL(`../../packages/${path}`, import.meta.url));
const MODULES = {
  codec: at('codec/src/index.ts'),
  bus: at('bus/src/public.ts'),
  etl: at('etl/src/public.ts'),
  socket: at('contract/src/index.ts'),
};
/** Types that a program writes, so that a new required member would break it. */
const WRITTEN_BY_USERS = /(Options|Definition|Message|Finding|Log)$|^New/;

/** Each name, with how many arguments it needs if it is a function. */
function exported() {
  const options = {
    module: ts.ModuleKind.NodeNext,
    customConditions: ['les-source'],
    strict: true,
    types: [],
  };
  const program = ts.createProgram(Object.values(MODULES), options);
  const checker = program.getTypeChecker();
  const names = {};
  const required = [];
  const needs = (symbol) =>
    checker.getNonNullableType(checker.getTypeOfSymbol(symbol)).getCallSignatures()[0]
      ?.minArgumentCount ?? 0;

  for (const [module, file] of Object.entries(MODULES)) {
    for (const alias of checker.getExportsOfModule(
      checker.getSymbolAtLocation(program.getSourceFile(file)),
    )) {
      if (module === 'socket' && !/Events$|^Delta$/.test(alias.name)) continue;
      const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
      const name = `${module} ${alias.name}`;
      names[name] = symbol.flags & ts.SymbolFlags.Value ? needs(symbol) : 0;
      if (!(symbol.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.Class))) continue;
      for (const member of checker.getDeclaredTypeOfSymbol(symbol).getProperties()) {
        if (member.declarations?.[0].getSourceFile().fileName.includes('/node_modules/')) continue;
        names[`${name}.${member.name}`] = needs(member);
        if (WRITTEN_BY_USERS.test(alias.name) && !(member.flags & ts.SymbolFlags.Optional))
          required.push(`${name}.${member.name}`);
      }
    }
  }
  return { names, required };
}

function commandsOf(command: Command, name = 'les') {
  return [
    [name, command.registeredArguments.filter(({ required }) => required).length],
    ...command.options.map(({ long }) => [`${name} ${long}`, 0]),
    ...command.commands.flatMap((inner) => commandsOf(inner, `${name} ${inner.name()}`)),
  ];
}

export function currentSurface(version: string) {
  const program = new Command();
  for (const add of COMMANDS) add(program);
  const { names, required } = exported();
  return {
    exports: { names: { ...names, ...Object.fromEntries(commandsOf(program)) }, required },
    openapi: openApiDocument(routes, version),
  };
}
