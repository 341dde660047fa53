// IP addresses, and whose a request is.
import type { IncomingMessage } from 'node:http';
import { BlockList, isIP } from 'node:net';
import type { Origin } from '../../translators/xacml/request.ts';

/** Marks a request that the proxy makes for a client. */
export const HOPS_HEADER = 'fcrepo3-proxy-hops';

/** One spelling for each address, and for IPv6 the one that Java gives policies. */
export function plainAddress(address: string): string {
  if (/^[\d.]+$/.test(address)) return address;
  const bare = address.replace(/^\[|\]$|%.*/g, '');
  if (isIP(bare) !== 6) return bare;
  const [head = [], tail = []] = new URL(`http://[${bare}]`).hostname
    .slice(1, -1)
    .split('::')
    .map((part) => part.split(':').filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail];
  const [high = 0, low = 0] = groups.slice(6).map((group) => Number.parseInt(group, 16));
  // These two prefixes carry an IPv4 address.
  const carries = /^(0:0:0:0:0:ffff|64:ff9b:0:0:0:0)$/.test(groups.slice(0, 6).join(':'));
  return carries ? [high >> 8, high & 255, low >> 8, low & 255].join('.') : groups.join(':');
}

const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIP(address) === 6 ? 'ipv6' : 'ipv4');

export function isRange(text: string): boolean {
  const [, address = '', bits = '0'] = /^([^/]+)(?:\/(\d+))?$/.exec(text) ?? [];
  return isIP(address) > 0 && Number(bits) <= (isIP(address) === 4 ? 32 : 128);
}

/** A test for being in any of these addresses or CIDR ranges. */
export function inRanges(ranges: readonly string[]): (address: string) => boolean {
  const list = new BlockList();
  for (const [address = '', bits] of ranges.map((range) => range.split('/')))
    list.addSubnet(address, Number(bits ?? (isIP(address) === 4 ? 32 : 128)), familyOf(address));
  return (address) => ranges.length > 0 && isIP(address) > 0 && list.check(address, familyOf(address));
}

export const isLoopback = inRanges(['127.0.0.0/8', '0.0.0.0/8', '::1', '::']);

/** No policy that trusts an address means this one. */
export const NOWHERE = '0.0.0.0';

/** A machine has few addresses, and every request needs one spelled. */
const serverAddresses = new Map<string, string>();

function serverAddressOf(local: string): string {
  if (!serverAddresses.has(local)) serverAddresses.set(local, plainAddress(local));
  return serverAddresses.get(local) ?? local;
}

/** Forwarding headers count only as far back as they were written by proxies that the site has named. */
export function originOf(
  { socket, headers, httpVersion, method = 'GET' }: IncomingMessage,
  isTrusted: (address: string) => boolean,
): Origin {
  const peer = plainAddress(socket.remoteAddress ?? NOWHERE);
  const forwarded = headers['x-forwarded-for']?.toString().split(',').filter(Boolean) ?? [];
  let address = peer;
  while (isTrusted(address) && forwarded.length > 0)
    address = plainAddress(
      forwarded
        .pop()
        ?.trim()
        .replace(/^([\d.]+|\[.*\]):\d+$/, '$1') ?? '',
    );
  // What the proxy fetches from itself for a client must not pass for a local request.
  const isOwn = HOPS_HEADER in headers && (isLoopback(peer) || socket.remoteAddress === socket.localAddress);
  const claimed = isTrusted(peer) ? /https?$/.exec(String(headers['x-forwarded-proto']))?.[0] : undefined;
  return {
    address: isOwn || !isIP(address) ? NOWHERE : address,
    method,
    scheme: claimed ?? ('encrypted' in socket ? 'https' : 'http'),
    // A SOAP route says otherwise.
    protocol: 'rest',
    httpVersion,
    serverAddress: serverAddressOf(socket.localAddress ?? NOWHERE),
    serverPort: socket.localPort,
    contentLength: headers['content-length'],
    contentType: headers['content-type'],
    hasSessionCookie: headers.cookie !== undefined && /(^|;) *JSESSIONID=/.test(headers.cookie),
  };
}
