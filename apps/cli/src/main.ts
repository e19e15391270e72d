#!/usr/bin/env node
import { exit, tolerateClosedOutput } from './process/exit.js';
import { runCommand } from './program.js';

tolerateClosedOutput();
await exit(await runCommand());
