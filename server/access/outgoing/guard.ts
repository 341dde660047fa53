// Which places the proxy may fetch from for a client. These functions decide, and connect to nothing.
import { inRanges, isLoopback, plainAddress } from '../addresses.ts';

export interface Endpoint {
  readonly addresses: readonly string[];
  readonly port: number;
}

export interface Surroundings {
  /** The store, brokers and databases, which know nothing of policies. */
  readonly backends: readonly Endpoint[];
  /** The addresses of this machine. */
  readonly own: readonly string[];
}

/** Where clouds keep a machine's credentials, among other things. */
const isLinkLocal = inRanges(['169.254.0.0/16', 'fe80::/10', 'fd00:ec2::254', '100.100.100.200']);

/** Why the resolved endpoint must not be connected to, if it must not. */
export function refusal({ addresses, port }: Endpoint, { backends, own }: Surroundings): string | undefined {
  // A server on this machine may answer at any of its addresses.
  const machineOf = (given: string): string => {
    const address = plainAddress(given);
    return isLoopback(address) || own.map(plainAddress).includes(address) ? 'this machine' : address;
  };
  if (addresses.map(plainAddress).some(isLinkLocal)) return 'link-local addresses are never read';
  const machines = addresses.map(machineOf);
  const isBackend = backends.some(
    (backend) => backend.port === port && backend.addresses.some((address) => machines.includes(machineOf(address))),
  );
  return isBackend ? 'The store, its broker and the databases are never read' : undefined;
}

/** An entry is a host name or `*.domain`, with or without a port. No list allows all. */
export function isListed(host: string, port: number, allowed: readonly string[] | undefined): boolean {
  const names = [host, `${host}:${port}`].map((name) => name.toLowerCase());
  const fits = (entry: string): boolean =>
    names.some((name) => (entry.startsWith('*.') ? name.endsWith(entry.slice(1)) : name === entry));
  return allowed?.some((entry) => fits(entry.toLowerCase())) ?? true;
}

/** Whether a servlet container might give this path to the web application at `base`, however it is spelled. */
export function mayReach(path: string, base: string): boolean {
  const name = base.split('/').findLast(Boolean) ?? 'fedora';
  const plain = path.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
  return plain
    .toLowerCase()
    .split(/[/\\;]/)
    .includes(name.toLowerCase());
}
