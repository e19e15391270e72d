import { execFileSync, spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { openSync, readlinkSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { networkInterfaces } from 'node:os';

export const HOSTS = ['primary', 'standby', 'node1', 'node2', 'etls1', 'etls2'] as const;
export type Host = (typeof HOSTS)[number];
export type Undo = () => void;

const QUEUED_BYTES = 32_768;
const FILLER = Buffer.alloc(1400);
const CLOSED_PORT = 9;

const subnetOf = (host: Host): string => `10.77.${HOSTS.indexOf(host) + 1}`;
export const addressOf = (host: Host): string => `${subnetOf(host)}.2`;

const namespaceOf = (pid: number): string => readlinkSync(`/proc/${pid}/ns/net`);
const run = (command: string): unknown => {
  const [program, ...args] = command.split(' ');
  return execFileSync(program!, args);
};

/**
 * The namespace has no name. Only this process's descriptor and the programs started in it keep it,
 * so the kernel removes it, with all that is in it, however the run ends.
 */
async function makeNamespace(): Promise<string> {
  const holder = spawn('unshare', ['--net', 'sh', '-c', 'echo; read _'], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  await once(holder.stdout, 'readable');
  const descriptor = openSync(`/proc/${holder.pid}/ns/net`, 'r');
  holder.stdin.end();
  return `/proc/${process.pid}/fd/${descriptor}`;
}

/** Six hosts, each linked to this process's namespace. That routes between them, and always reaches them all. */
export class Network {
  private rules = 0;

  private constructor(private readonly namespaces: Map<Host, string>) {}

  static async make(): Promise<Network> {
    const isNew = Object.keys(networkInterfaces()).length === 0;
    if (!isNew || namespaceOf(process.pid) === namespaceOf(process.ppid))
      throw new Error('Test hosts are only made inside a new network namespace.');
    writeFileSync('/proc/sys/net/ipv4/ip_forward', '1');
    // A check of the way back would turn a cut of one direction into a cut of both.
    for (const links of ['all', 'default'])
      writeFileSync(`/proc/sys/net/ipv4/conf/${links}/rp_filter`, '0');

    const namespaces = new Map<Host, string>();
    for (const host of HOSTS) {
      const [namespace, router] = [await makeNamespace(), `${subnetOf(host)}.1`];
      namespaces.set(host, namespace);
      run(`ip link add name ${host} type veth peer name eth0 netns ${namespace}`);
      run(`ip address add ${router}/24 dev ${host}`);
      run(`ip link set dev ${host} up`);
      for (const command of [
        'link set dev lo up',
        `address add ${addressOf(host)}/24 dev eth0`,
        'link set dev eth0 up',
        `route add default via ${router}`,
      ])
        run(`nsenter --net=${namespace} ip ${command}`);
    }
    return new Network(namespaces);
  }

  /** The kernel sends the program `lastSignal` when this process ends, even if that is killed. */
  spawn(
    host: Host,
    command: string[],
    { uid, gid, ...options }: SpawnOptions,
    lastSignal = 'KILL',
  ): ChildProcess {
    const user = uid === undefined ? [] : [`--reuid=${uid}`, `--regid=${gid}`, '--clear-groups'];
    const enter = `--net=${this.namespaces.get(host)}`;
    const args = [enter, 'setpriv', ...user, `--pdeathsig=${lastSignal}`, ...command];
    return spawn('nsenter', args, options);
  }

  /** Drops the packets of one direction on their way, so that neither end is told. */
  cut(from: Host, to: Host): Undo {
    const rule = `priority ${++this.rules} from ${addressOf(from)} to ${addressOf(to)} blackhole`;
    run(`ip rule add ${rule}`);
    return () => void run(`ip rule delete ${rule}`);
  }

  /**
   * Delays all that goes to a host, as a congested link does: the link is slowed, and kept full. Many
   * kernels lack netem. Nothing is dropped, since the sender waits while its own packets are queued.
   */
  delay(host: Host, ms: number): Undo {
    const kbit = Math.ceil((8 * QUEUED_BYTES) / ms);
    run(`tc qdisc add dev ${host} root tbf rate ${kbit}kbit burst 4kb limit 16mb`);
    const socket = createSocket({ type: 'udp4', sendBufferSize: QUEUED_BYTES });
    let isOver = false;
    const fill = (): unknown => isOver || socket.send(FILLER, CLOSED_PORT, addressOf(host), fill);
    fill();
    return () => {
      isOver = true;
      socket.close();
      run(`tc qdisc delete dev ${host} root`);
    };
  }

  /** How long a host takes to refuse a connection. */
  async roundTripMs(host: Host): Promise<number> {
    const began = performance.now();
    await once(connect(CLOSED_PORT, addressOf(host)), 'error');
    return performance.now() - began;
  }
}
