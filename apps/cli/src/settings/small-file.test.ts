import { expect, test } from 'vitest';
import { readTls } from '../services/tls.js';
import { readSettingsFile } from './file.js';

test.skipIf(process.platform === 'win32')(
  'a file that tells no size and never ends is refused',
  () => {
    expect(() => readSettingsFile('/dev/zero')).toThrow(
      'The settings file /dev/zero is over 1 MB.',
    );
    expect(() => readTls({ tlsCert: '/dev/zero' })).toThrow(
      '--tls-cert /dev/zero: it is over 1 MB',
    );
  },
);
