import { pause } from '#base';
import { debugFailure, type Context } from '../../context/index.js';
import { insertLink } from '../../store/access/links.js';
import { digestOf, newSecret } from '../../store/access/secrets.js';

const RETRY_MS = 250;

/**
 * The secret of a link that signs in as the administrator once, on any node. Les may start before
 * its database, and the link then works from when that answers.
 */
export async function makeSignInSecret(
  { bus, node, log }: Context,
  lifeMs: number,
  stopping: AbortSignal,
): Promise<string> {
  const secret = newSecret();
  const endsAt = performance.now() + lifeMs;
  async function store(): Promise<boolean> {
    if (!node.prepared) return false;
    try {
      await insertLink(bus.db.within(3000), digestOf(secret), endsAt - performance.now());
      return true;
    } catch (error) {
      debugFailure(log, 'Could not store the sign-in link')(error);
      return false;
    }
  }
  async function keepTrying(): Promise<void> {
    do await pause(RETRY_MS, stopping);
    while (!stopping.aborted && performance.now() < endsAt && !(await store()));
  }
  if (!(await store())) void keepTrying();
  return secret;
}
