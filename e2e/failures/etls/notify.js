import { scripted } from './scripted.js';

export default scripted({ name: 'notify', stage: 255, fileTypes: [42], kinds: ['media-complete'] });
