import { BlockList, isIP } from 'node:net';
import type { Dispatcher } from 'undici';

/** Its message names the variable and never the value, which may hold a password. */
export class ProxySettingError extends Error {}

/** An empty variable counts as unset. */
function variable(name: string): string {
  return process.env[name.toLowerCase()]?.trim() || process.env[name]?.trim() || '';
}

function proxyIn(name: string): string {
  const given = variable(name);
  if (!given) return '';
  const url = given.includes('://') ? given : `http://${given}`;
  if (/^https?:/i.test(url) && URL.canParse(url)) return url;
  throw new ProxySettingError(`${name} must be an address such as http://proxy:3128.`);
}

/** The entries of NO_PROXY that curl knows and undici does not: subnets, bare IPv6, and `*` among others. */
function exempts(entry: string, hostname: string): boolean {
  if (entry === '*') return true;
  const ip = hostname.replace(/^\[|\]$/g, '');
  const [, network = '', bits] = /^([^/]+)(?:\/(\d+))?$/.exec(entry) ?? [];
  if (!isIP(ip) || isIP(ip) !== isIP(network)) return false;
  const [family, most] = isIP(ip) === 4 ? (['ipv4', 32] as const) : (['ipv6', 128] as const);
  const subnet = new BlockList();
  subnet.addSubnet(network, Math.min(Number(bits ?? most), most), family);
  return subnet.check(ip, family);
}

/** Reaches this address directly or through a proxy, as the environment says. The caller destroys it. */
export async function dispatcherFor({ protocol, hostname }: URL): Promise<Dispatcher> {
  // It is slow to load, and many installations have no webhook.
  const { EnvHttpProxyAgent } = await import('undici');
  const noProxy = variable('NO_PROXY');
  const direct = noProxy.split(/[,\s]+/).some((entry) => exempts(entry, hostname));
  const proxy = direct
    ? ''
    : (protocol === 'https:' && proxyIn('HTTPS_PROXY')) || proxyIn('HTTP_PROXY');
  // Proxies commonly allow a tunnel only to port 443, so plain HTTP is not tunnelled.
  return new EnvHttpProxyAgent({ httpProxy: proxy, httpsProxy: '', noProxy, proxyTunnel: false });
}
