import type { Dice } from '../seeded/dice.js';
import { HOSTS, type Host, type Network, type Undo } from './network.js';
import { ETL_HOSTS, ETL_TIMEOUT_MS, NODES, type Site } from './site.js';

export interface LinkFault {
  text: string;
  ms: number;
  /** One of the hosts, if the fault is a delay. */
  delayed?: Host;
  begin(network: Network): Undo;
}

function cutBetween(network: Network, from: readonly Host[], to: readonly Host[]): Undo[] {
  return from.flatMap((one) => to.map((other) => network.cut(one, other)));
}

/** A fault between one or two hosts and the server that is then the primary. Some outlast the ETL timeout. */
export function chooseFault(dice: Dice, server: Host): LinkFault {
  const groups: (readonly Host[])[] = [
    ...[...NODES, ...ETL_HOSTS].map((host) => [host]),
    NODES,
    ETL_HOSTS,
  ];
  const hosts = dice.pick(server === 'primary' ? [...groups, ['standby'] as const] : groups);
  const ms = dice.between(2000, 1.8 * ETL_TIMEOUT_MS);
  const [way, lag, slow] = [
    dice.pick(['to', 'from', 'to and from']),
    dice.between(20, 300),
    dice.oneIn(3),
  ];
  const [names, time] = [hosts.join(' and '), `for ${Math.round(ms / 1000)} s`];
  const together =
    (undos: Undo[]): Undo =>
    () =>
      undos.forEach((undo) => undo());
  if (slow) {
    const begin = (network: Network): Undo =>
      together(hosts.map((host) => network.delay(host, lag)));
    return { text: `${lag} ms of delay to ${names} ${time}`, ms, delayed: hosts[0], begin };
  }
  const begin = (network: Network): Undo =>
    together([
      ...(way === 'from' ? [] : cutBetween(network, [server], hosts)),
      ...(way === 'to' ? [] : cutBetween(network, hosts, [server])),
    ]);
  return { text: `nothing passes ${way} ${names} ${time}`, ms, begin };
}

function cutPrimaryFrom({ network }: Site, hosts: Host[]): void {
  cutBetween(network, ['primary'], hosts);
  cutBetween(network, hosts, ['primary']);
}

/** What befalls the primary before the standby is promoted. None of it is undone. */
export const FAILURES: Record<string, (site: Site) => unknown> = {
  'the primary crashes': (site) => site.databases.killPrimary(),
  'the primary is cut off from every host': (site) => cutPrimaryFrom(site, HOSTS.slice(1)),
  'the primary is cut off from the standby alone': (site) => cutPrimaryFrom(site, ['standby']),
};
