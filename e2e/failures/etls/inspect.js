import { scripted } from './scripted.js';

export default scripted({ name: 'inspect', stage: 3 });
