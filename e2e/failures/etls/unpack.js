import { scripted } from './scripted.js';

export default scripted({ name: 'unpack', stage: 2 }, (file) => [`${file}/1`, `${file}/2`]);
