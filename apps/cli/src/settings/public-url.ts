import { url, type ValueType } from './values.js';

/** It is posted to every webhook, so it may hold no credentials. */
export const publicUrl: ValueType<string> = {
  placeholder: 'url',
  read(given, relativeTo) {
    const value = url('http', 'https').read(given, relativeTo);
    const address = URL.canParse(value) ? new URL(value) : undefined;
    if (address && address.href === address.origin + address.pathname) return address.href;
    throw new Error('must be an address such as https://les.example, with no login, ? or #.');
  },
};
