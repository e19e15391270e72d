import { spawnSync } from 'node:child_process';

const VETH = 'ip link add name near type veth peer name far';

/** Tries commands in a namespace that ends with them. Returns why they failed, if they did. */
function refusal(commands: string): string | undefined {
  const tried = spawnSync('unshare', ['--net', 'sh', '-c', commands], { encoding: 'utf8' });
  if (tried.status === 0) return undefined;
  return tried.error?.message ?? (tried.stderr.trim() || `status ${tried.status}`);
}

const NEEDS = {
  'network namespaces, which take root and util-linux':
    'nsenter --net=/proc/self/ns/net setpriv --pdeathsig KILL true',
  'veth pairs, which take iproute2': VETH,
  'routing rules': 'ip rule add from 192.0.2.1 to 192.0.2.2 blackhole',
  'token bucket filters': `${VETH} && tc qdisc add dev near root tbf rate 1mbit burst 4kb limit 1mb`,
};

/** What the machine lacks for test hosts, with its own words for it. */
export function lackForHosts(): string | undefined {
  for (const [need, commands] of Object.entries(NEEDS)) {
    const reason = refusal(commands);
    if (reason) return `${need} (${reason})`;
  }
  return undefined;
}
