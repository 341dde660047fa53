// Runs a real Fedora 3.8.1 on loopback, for the demo and the tests.
import { existsSync } from 'node:fs';
import { cp, readFile, writeFile } from 'node:fs/promises';
import { delimiter, join, resolve } from 'node:path';
import { installedFedora3, TEMPLATES } from './fedora3-install.ts';
import { checkJava, opens, startJava } from './java-server.ts';
import { edit, freePorts } from './system.ts';

export interface Fedora3Server {
  /** Ends in `/fedora`. */
  readonly url: string;
  /** Its broker. */
  readonly messages: string;
  /** Its FEDORA_HOME. */
  readonly home: string;
  stop(): Promise<void>;
}

/** Each user's roles. The password is the name. */
const USERS = {
  fedoraAdmin: ['administrator'],
  editor: ['authenticated user', 'editor'],
  reader: ['authenticated user'],
};
const REFLECTED = ['lang', 'lang.reflect', 'util', 'io', 'net', 'nio'].map((name) => `java.${name}`);

function usersFile(): string {
  const users = Object.entries(USERS).map(([name, roles]) => {
    const values = roles.map((role) => `<value>${role}</value>`).join('');
    return `  <user name="${name}" password="${name}"><attribute name="fedoraRole">${values}</attribute></user>\n`;
  });
  return `<?xml version="1.0" encoding="UTF-8"?>\n<users>\n${users.join('')}</users>\n`;
}

/** Makes the home unless it is there already, and gives the ports that it is set to. */
async function prepare(home: string): Promise<Record<string, unknown>> {
  const note = join(home, 'ports.json');
  if (existsSync(note)) return JSON.parse(await readFile(note, 'utf8'));
  await cp(await installedFedora3(), home, { recursive: true });
  const [port, openWire, stomp] = await freePorts(3);
  const values: Record<string, unknown> = { home, port, openWire, stomp };
  for (const file of TEMPLATES)
    await edit(join(home, file), (text) => text.replace(/@(\w+)@/g, (whole, name) => String(values[name] ?? whole)));
  await writeFile(join(home, 'server/config/fedora-users.xml'), usersFile());
  await writeFile(note, JSON.stringify(values));
  return values;
}

/** `folder` takes its home and its log. Started there again, it has the same objects and the same ports. */
export async function startFedora3(folder: string, signal?: AbortSignal): Promise<Fedora3Server> {
  await checkJava();
  const home = resolve(folder, 'home');
  const tomcat = join(home, 'tomcat');
  const { port, stomp } = await prepare(home);
  const args = [
    ...opens('java.base', [...REFLECTED, 'sun.nio.ch', 'jdk.internal.ref']),
    ...opens('java.xml', ['com.sun.org.apache.xerces.internal.dom']),
    '-Dfile.encoding=UTF-8',
    '-Djava.awt.headless=true',
    `-Djava.io.tmpdir=${join(tomcat, 'temp')}`,
    `-Dfedora.home=${home}`,
    `-Dcatalina.home=${tomcat}`,
    `-Dcatalina.base=${tomcat}`,
    ...['-cp', ['bootstrap.jar', 'tomcat-juli.jar'].map((jar) => join(tomcat, 'bin', jar)).join(delimiter)],
    ...['org.apache.catalina.startup.Bootstrap', 'start'],
  ];
  const url = `http://localhost:${port}/fedora`;
  const [log, probe] = [join(folder, 'fedora3.log'), `${url}/objects/fedora-system:FedoraObject-3.0?format=xml`];
  const stop = await startJava({ name: 'Fedora 3', args, env: { FEDORA_HOME: home }, log, probe }, signal);
  return { url, messages: `stomp://127.0.0.1:${stomp}`, home, stop };
}
