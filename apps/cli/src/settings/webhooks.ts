import { unlessSecret } from '../process/secrets.js';
import { reasonWithoutValue } from './bad-value.js';
import { listOf, objectOf } from './collections.js';
import * as is from './values.js';

export interface Webhook {
  name: string;
  url: string;
  secret?: string;
  minSeverity: 'info' | 'warning' | 'critical';
  format?: 'json' | 'slack' | 'mattermost' | 'teams';
}

const MOST = 20;

/** The path of a chat hook is its secret, so only the host is ever shown. */
const hookUrl: is.ValueType<string> = {
  placeholder: 'url',
  read(given, relativeTo) {
    const value = is.url('http', 'https').read(given, relativeTo);
    if (URL.canParse(value)) return value;
    throw new Error('must be a valid address.');
  },
  show: (value) => `${new URL(value).origin}/***`,
};

const fields = objectOf<Webhook>(
  {
    name: is.text('name', 'up to 64 letters, digits, hyphens and underscores', /^[\w-]{1,64}$/),
    url: hookUrl,
    secret: is.secret,
    minSeverity: is.oneOf('info', 'warning', 'critical'),
    format: is.oneOf('json', 'slack', 'mattermost', 'teams'),
  },
  { name: 'webhook', secret: undefined, minSeverity: 'info', format: undefined },
);

/** An object, or just its address. */
const webhook: is.ValueType<Webhook> = {
  ...fields,
  placeholder: 'url|json',
  read(given, relativeTo) {
    const bare = typeof given === 'string' && !/^\s*(\{|\w+\s*=)/.test(given);
    return fields.read(bare ? { url: given } : given, relativeTo);
  },
};

const list = listOf(webhook, '\n');

/** One wrong comma can put a secret in any field, or in a field's name, so an error repeats nothing. */
function readQuietly(given: unknown, relativeTo: string): Webhook[] {
  try {
    return list.read(given, relativeTo);
  } catch (error) {
    (error as Error).message = reasonWithoutValue(error);
    throw error;
  }
}

export const webhooks: is.ValueType<Webhook[]> = {
  ...list,
  read(given, relativeTo) {
    const all = readQuietly(given, relativeTo);
    if (all.length > MOST) throw new Error(`may have at most ${MOST} items.`);
    const twice = all.find(
      ({ name }, index) => all.findIndex((other) => other.name === name) < index,
    );
    if (twice)
      throw new Error(
        `has two called "${unlessSecret(twice.name)}". Give each a "name" of its own.`,
      );
    return all;
  },
};
