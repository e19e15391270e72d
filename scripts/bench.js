import { compileNode, compileWeb } from './compile.js';
import { installIfNeeded } from './install.js';

installIfNeeded();
await compileNode();
await compileWeb();

const { main } = await import('../dist/bench/main.js');
await main(async () => (await import('./find-browser.js')).launchOptions());
