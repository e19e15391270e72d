#!/usr/bin/env node
// Only modules that are loaded afterwards get their TypeScript lines in a stack.
process.setSourceMapsEnabled(true);
const { exit, tolerateClosedOutput } = await import('./process/exit.js');
const { runCommand } = await import('./program.js');

tolerateClosedOutput();
await exit(await runCommand());
