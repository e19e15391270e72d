import { compileNode, compileWeb } from './compile.js';
import { installIfNeeded } from './install.js';
import { runTool } from './project.js';

installIfNeeded();
await compileNode();
await compileWeb();
process.exitCode = runTool('typescript', 'tsc', ['-p', 'tsconfig.build.json']);
