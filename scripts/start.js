import { compileNode, compileWeb } from './compile.js';
import { installIfNeeded } from './install.js';

installIfNeeded();
await compileNode();
await compileWeb();

// npm runs scripts in the checkout, but a relative path means the folder that the user was in.
if (process.env.INIT_CWD) process.chdir(process.env.INIT_CWD);
process.argv.splice(2, 0, 'up');
await import('../dist/apps/cli/src/main.js');
