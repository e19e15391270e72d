import { createSavedStore, createStore } from '../state/store.js';

/** Where Les is served, without the last slash: empty, or such as `/tools/les`. */
export const basePath = new URL(document.baseURI).pathname.replace(/\/$/, '');

// The overview's address keeps its last slash, since a proxy may pass on only what is below it.
if (location.pathname === basePath)
  history.replaceState(history.state, '', `${basePath}/${location.search}${location.hash}`);

export const token = createSavedStore('token');

/** Goes with every change while the sign-in is a cookie. The cookie itself is out of the page's reach. */
export const csrfToken = createStore<string | null>(null);

/** Set once the server has answered 401. */
export const signedOut = createStore(false);

/** Why a link, or the name that a proxy gave, did not sign in. */
export const signInFailure = createStore<string | null>(null);

token.subscribe(() => signedOut.set(false));

/** The token must not stay in the address bar, where it would be bookmarked or shown on a wall. */
function takeTokenFromAddress(): void {
  const given = /^#token=(.+)$/.exec(location.hash)?.[1];
  if (!given) return;
  history.replaceState(history.state, '', location.pathname + location.search);
  token.set(new URLSearchParams(`token=${given.replaceAll('+', '%2B')}`).get('token'));
}

takeTokenFromAddress();
addEventListener('hashchange', takeTokenFromAddress);
