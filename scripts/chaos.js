import { compileNode } from './compile.js';
import { installIfNeeded } from './install.js';

installIfNeeded();
await compileNode();
await import('../dist/bench/chaos/main.js');
