import { scripted } from './scripted.js';

export default scripted({ name: 'summary', stage: 100, mode: 'linear' });
