// Starts a real OpenLDAP on loopback, in a folder of its own.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import net from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Client } from 'ldapts';
import { vi } from 'vitest';
import { listen } from '../support/http.ts';

export const SUFFIX = 'dc=example,dc=org';
export const SEARCHER = { dn: `cn=searcher,${SUFFIX}`, password: 'searching-secret' };

/** `people` are the attributes of each entry below the suffix. Like Active Directory, it lets an empty password bind. */
export async function startSlapd(people) {
  const folder = mkdtempSync(join(tmpdir(), 'slapd-'));
  const config = join(folder, 'slapd.conf');
  const lines = [
    ...['core', 'cosine', 'inetorgperson'].map((name) => `include /etc/ldap/schema/${name}.schema`),
    'modulepath /usr/lib/ldap\nmoduleload back_mdb\nallow bind_anon_dn\ndatabase mdb',
    `directory ${folder}\nsuffix "${SUFFIX}"\nrootdn "${SEARCHER.dn}"\nrootpw ${SEARCHER.password}`,
  ];
  writeFileSync(config, `${lines.join('\n')}\n`);
  const entry = (values) =>
    Object.entries(values)
      .flatMap(([name, all]) => [all].flat().map((value) => `${name}:: ${Buffer.from(value).toString('base64')}\n`))
      .join('');
  const entries = [
    { dn: SUFFIX, objectClass: 'domain', dc: 'example' },
    ...people.map((person) => ({
      dn: `uid=${person.uid.replace(/[,+]/g, '\\$&')},${SUFFIX}`,
      objectClass: 'inetOrgPerson',
      cn: person.uid,
      sn: 'Test',
      ...person,
    })),
  ];
  writeFileSync(join(folder, 'people.ldif'), entries.map(entry).join('\n'));
  execFileSync('/usr/sbin/slapadd', ['-f', config, '-l', join(folder, 'people.ldif')], { stdio: 'pipe' });
  const { port, close } = await listen(net.createServer());
  await close();
  const url = `ldap://127.0.0.1:${port}`;
  // With a debug level it stays in the foreground.
  const child = spawn('/usr/sbin/slapd', ['-f', config, '-h', url, '-d', '0'], { stdio: 'ignore' });
  const ended = once(child, 'exit');
  const stop = async () => {
    child.kill();
    await ended;
    rmSync(folder, { recursive: true, force: true });
  };
  const answers = () => {
    const client = new Client({ url });
    return client.bind(SEARCHER.dn, SEARCHER.password).finally(() => client.unbind());
  };
  await vi.waitFor(answers, { timeout: 30_000, interval: 100 }).catch(async (error) => {
    await stop();
    throw error;
  });
  return { url, stop };
}
