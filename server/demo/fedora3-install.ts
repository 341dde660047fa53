// Installs Fedora 3.8.1 once, into the cache, and makes it fit to run on Java 17.
import { mkdir, readdir, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { addLibraries, artifact, cached } from './artifacts.ts';
import { opens } from './java-server.ts';
import { edit, run } from './system.ts';

const INSTALLER = 'org.fcrepo:fcrepo-installer:3.8.1:jar';
// Java 11 dropped the EE classes that Fedora 3 takes from the JDK, and its own copies are too old to stand in.
const TOO_OLD = ['jaxb-api-2.1.jar', 'jaxb-impl-2.1.3.jar', 'jaxws-api-2.1.jar'];
const DROPPED_FROM_JAVA = [
  'javax.xml.bind:jaxb-api:2.3.1:jar',
  'com.sun.xml.bind:jaxb-impl:2.3.9:jar',
  'javax.xml.ws:jaxws-api:2.3.1:jar',
  'javax.jws:javax.jws-api:1.1:jar',
  'javax.annotation:javax.annotation-api:1.3.2:jar',
];
// Mulgara's transaction manager extends this CORBA class, but is never called remotely.
const PORTABLE_REMOTE_OBJECT = `package javax.rmi;
public class PortableRemoteObject {
  protected PortableRemoteObject() throws java.rmi.RemoteException {}
  public static void exportObject(java.rmi.Remote object) {}
  public static void unexportObject(java.rmi.Remote object) {}
  public static Object narrow(Object object, Class<?> type) { return object; }
}`;
const UNUSED = ['install', 'docs', 'client/lib', 'client/bin'];
const UNUSED_WEBAPPS = ['docs', 'examples', 'host-manager', 'manager'];
/** The installer wants a number. Nothing ever listens on it. */
const INSTALL_PORT = '58080';

/** The files that hold `@home@`, `@port@`, `@openWire@` or `@stomp@`, to be filled in for each server. */
export const TEMPLATES = [
  'server/config/fedora.fcfg',
  'server/config/spring/akubra-llstore.xml',
  'server/config/spring/web/web.properties',
  'tomcat/conf/server.xml',
  'tomcat/webapps/fedora/META-INF/context.xml',
  'tomcat/webapps/fedora/WEB-INF/applicationContext.xml',
];

const answers = (home: string): string => `install.type=custom
unattended=true
fedora.home=${home}
fedora.admin.pass=fedoraAdmin
fedora.serverHost=localhost
fedora.serverContext=fedora
apia.auth.required=false
upstream.auth.enabled=false
ssl.available=false
servlet.engine=included
tomcat.home=${home}/tomcat
tomcat.http.port=${INSTALL_PORT}
tomcat.shutdown.port=8005
database=included
database.driver=included
database.username=fedoraAdmin
database.password=fedoraAdmin
database.jdbcURL=jdbc:derby:${home}/derby/fedora3;create=true
database.jdbcDriverClass=org.apache.derby.jdbc.EmbeddedDriver
xacml.enabled=true
fesl.authz.enabled=false
ri.enabled=true
messaging.enabled=true
messaging.uri=vm:(broker:(tcp://127.0.0.1:@openWire@,stomp://127.0.0.1:@stomp@)?useJmx=false)
llstore.type=akubra-fs
deploy.local.services=true
`;

async function unpackWebapps(webapps: string): Promise<void> {
  for (const name of UNUSED_WEBAPPS) await rm(join(webapps, name), { recursive: true, force: true });
  for (const war of (await readdir(webapps)).filter((name) => name.endsWith('.war'))) {
    const folder = join(webapps, war.replace(/\.war$/, ''));
    await mkdir(folder);
    await run('jar', ['xf', join(webapps, war)], folder);
    await rm(join(webapps, war));
  }
}

async function portToJava17(webapp: string, work: string): Promise<void> {
  for (const jar of TOO_OLD) await rm(join(webapp, 'WEB-INF/lib', jar));
  await addLibraries(webapp, DROPPED_FROM_JAVA);
  await writeFile(join(work, 'PortableRemoteObject.java'), PORTABLE_REMOTE_OBJECT);
  await run('javac', ['--release', '8', '-d', join(webapp, 'WEB-INF/classes'), 'PortableRemoteObject.java'], work);
}

async function configure(home: string): Promise<void> {
  await edit(join(home, 'tomcat/conf/server.xml'), (text) =>
    text
      .replace(`<Connector port="${INSTALL_PORT}"`, '$& address="127.0.0.1"')
      .replaceAll('enableLookups="true"', 'enableLookups="false"')
      .replace('<Server port="8005"', '<Server port="-1"')
      .replace(/<Connector port="8009".*/, ''),
  );
  // Searching every jar for tag libraries and annotations finds nothing, and takes a third of a start.
  await edit(
    join(home, 'tomcat/conf/catalina.properties'),
    (text) => `${text}\ntomcat.util.scan.DefaultJarScanner.jarsToSkip=*.jar\n`,
  );
  await edit(join(home, 'tomcat/webapps/fedora/WEB-INF/applicationContext.xml'), (text) =>
    text.replaceAll('value="8080"', 'value="@port@"'),
  );
  await edit(join(home, 'server/config/fedora.fcfg'), (text) =>
    text
      .replace('name="syncUpdates" value="false"', 'name="syncUpdates" value="true"')
      // Once its pool closes a surplus connection, Fedora 3 refuses every write until it is restarted.
      .replaceAll('name="maxIdle" value="10"', 'name="maxIdle" value="100"'),
  );
  for (const file of TEMPLATES)
    await edit(join(home, file), (text) => text.replaceAll(home, '@home@').replaceAll(INSTALL_PORT, '@port@'));
}

async function install(folder: string): Promise<void> {
  const work = join(folder, 'work');
  const home = join(work, 'home');
  await mkdir(work);
  await writeFile(join(work, 'install.properties'), answers(home));
  const installer = ['-jar', await artifact(INSTALLER), 'install.properties'];
  await run('java', [...opens('java.base', ['java.lang']), ...installer], work, { FEDORA_HOME: home });
  for (const name of UNUSED) await rm(join(home, name), { recursive: true, force: true });
  await unpackWebapps(join(home, 'tomcat/webapps'));
  await portToJava17(join(home, 'tomcat/webapps/fedora'), work);
  await configure(home);
  await rename(home, join(folder, 'home'));
  await rm(work, { recursive: true });
}

/** A FEDORA_HOME that has never run, to be copied. Fedora's demo objects are in its `client/demo`. */
export const installedFedora3 = async (): Promise<string> => join(await cached('fedora-3.8.1', install), 'home');
