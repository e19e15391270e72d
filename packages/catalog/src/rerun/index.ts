export { advanceRerun } from './advance.js';
export { beginRerun, findRerunnable, RerunError } from './begin.js';
