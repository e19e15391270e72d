import { createStore } from '../state/store.js';
import { call } from './client.js';
import { signedOut, signInFailure, token } from './session.js';

/** Set while a link's secret is being exchanged for a cookie. */
export const followingLink = createStore(false);

export async function signInByLink(secret: string): Promise<void> {
  followingLink.set(true);
  try {
    await call('signInByLink', { body: { secret } });
    token.set(null);
    signInFailure.set(null);
  } catch (error) {
    signInFailure.set((error as Error).message);
  }
  // Someone who opens the link again may well be signed in still.
  signedOut.set(false);
  followingLink.set(false);
}

function takeLinkFromAddress(): void {
  const secret = /^#sign-in=(.+)$/.exec(location.hash)?.[1];
  if (!secret) return;
  history.replaceState(history.state, '', location.pathname + location.search);
  void signInByLink(secret);
}

takeLinkFromAddress();
addEventListener('hashchange', takeLinkFromAddress);
