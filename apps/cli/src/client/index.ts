import { allItems } from '#base';
import { addressOf, type Page, type RequestOf, type ResponseOf, type Route } from '#contract';
import { findRunning } from '../data-folder/running.js';
import { readToken } from '../data-folder/token.js';
import { LOOPBACK } from '../process/loopback.js';
import { reasonOf } from '../process/terminal.js';
import { UsageError } from '../process/usage-error.js';
import type { Settings } from '../settings/index.js';

type ItemOf<Answer> = Answer extends Page<infer Item> ? Item : never;

export interface Client {
  url: string;
  token: string | undefined;
  call<R extends Route>(route: R, request?: RequestOf<R>): Promise<ResponseOf<R>>;
  /** Every item of a paged list. */
  all<R extends Route>(route: R): Promise<ItemOf<ResponseOf<R>>[]>;
  /** For a download, which may take as long as it needs. */
  open<R extends Route>(route: R, request?: RequestOf<R>): Promise<Response>;
}

/** Les, or its database, is not there at the moment. Asking again later may work. */
export class Unreachable extends Error {}

const TIMEOUT_MS = 60_000;

async function locate({ url, token, dataDir, port, basePath }: Settings) {
  const running = (await findRunning(dataDir)).flatMap((found) => found.url ?? []);
  const address = url ?? running[0] ?? `http://${LOOPBACK}:${port}${basePath}`;
  if (!URL.canParse(address))
    throw new UsageError('--url must be an address such as http://host:7440');
  const { origin, pathname, hash } = new URL(address);
  const sameServer = (own: string) => new URL(own).origin === origin.replace('localhost', LOOPBACK);
  return {
    url: origin + pathname.replace(/\/+$/, ''),
    token:
      new URLSearchParams(hash.slice(1)).get('token') ??
      token ??
      // The folder's token is shown to no server but the folder's own.
      (running.some(sameServer) ? readToken(dataDir) : undefined),
  };
}

async function refusalOf(response: Response, url: string): Promise<Error> {
  const problem = (await response.json().catch(() => null)) as { detail?: string } | null;
  if (response.status === 401) {
    return new Error(`Les at ${url} needs a valid token. Set LES_TOKEN, or name its --data-dir.`);
  }
  const reason = problem?.detail ?? `${url} answered ${response.status} ${response.statusText}.`;
  return response.status >= 502 ? new Unreachable(reason) : new Error(reason);
}

/** Finds a running Les by `--url`, or else through the data folder. */
export async function reachLes(settings: Settings): Promise<Client> {
  const { url, token } = await locate(settings);

  async function send(route: Route, request: object = {}, signal?: AbortSignal) {
    const body = route.body && JSON.stringify((request as { body?: unknown }).body ?? {});
    const response = await fetch(url + addressOf(route, request), {
      method: route.method.toUpperCase(),
      headers: {
        ...(token && { authorization: `Bearer ${token}` }),
        ...(body && { 'content-type': 'application/json' }),
      },
      body,
      signal,
    }).catch((cause: Error) => {
      throw new Unreachable(
        `Cannot reach Les at ${url} (${reasonOf(cause.cause ?? cause)}). Start it with "les up", or give --url or --data-dir.`,
        { cause },
      );
    });
    if (!response.ok) throw await refusalOf(response, url);
    return response;
  }

  async function call<R extends Route>(route: R, request?: RequestOf<R>) {
    const response = await send(route, request, AbortSignal.timeout(TIMEOUT_MS));
    const answer = route.response ? response.json() : response.text().then(() => undefined);
    return (await answer.catch((cause) => {
      throw new Unreachable(`The answer from ${url} was cut short, or is not from Les.`, {
        cause,
      });
    })) as ResponseOf<R>;
  }

  const all = <Item>(route: Route) =>
    allItems((query) => call(route, { query }) as Promise<unknown> as Promise<Page<Item>>);
  return { url, token, open: send, call, all };
}
