// No Docker engine is needed: the files are linted, and their steps are run on this machine.
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { parse } from 'yaml';
import { packagePath } from '../../server/common/package.ts';
import { freePorts } from '../../server/demo/system.ts';
import { loadSettings } from '../../server/settings/settings.ts';
import { build } from './dockerfile.ts';
import { copyOfSource, npmEnvironment, run } from './npm.ts';
import { expectToServe, expectToStop, readyUrl, startService } from './service.ts';

const TOOLS = packagePath('.cache/package/venv/bin');
const QUICK_JAVA = '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData';
const COMPOSE = packagePath('docker/compose.yaml');
const { services } = parse(readFileSync(COMPOSE, 'utf8'));
const dockerfileOf = ({ build }) => join(COMPOSE, '..', build.context, build.dockerfile);

// Not in the run's own folder, which the images' user may not enter.
const folders = ['proxy', 'fedora4'].map((name) => mkdtempSync(join(tmpdir(), `fcrepo3-proxy-image-${name}-`)));
afterAll(() => {
  for (const folder of folders) rmSync(folder, { recursive: true });
});

/** Compose fills in variables as a shell does. */
async function environmentOf({ environment }, env) {
  const filled = async ([name, text]) => [name, (await run('sh', ['-c', `printf %s "${text}"`], { env })).stdout];
  return Object.fromEntries(await Promise.all(Object.entries(environment).map(filled)));
}

async function buildContext() {
  const folder = await copyOfSource();
  const rules = readFileSync(packagePath('.dockerignore'), 'utf8').split('\n');
  for (const name of readdirSync(folder))
    if (!rules.includes(`!${name}`)) rmSync(join(folder, name), { recursive: true });
  return folder;
}

test('hadolint and the schema of Compose find nothing', async () => {
  expect((await run(join(TOOLS, 'hadolint'), [services.proxy, services.fedora4].map(dockerfileOf))).stdout).toBe('');
  const files = [COMPOSE, packagePath('docker/compose-fedora6.yaml')];
  const { stdout } = await run(join(TOOLS, 'check-jsonschema'), ['--builtin-schema', 'vendor.compose-spec', ...files]);
  expect(stdout).toContain('ok');
});

test('only the proxy is published, and it has no default password', async () => {
  expect(Object.values(services).flatMap(({ ports = [] }) => ports)).toEqual(['127.0.0.1:8080:8080']);
  await expect(environmentOf(services.proxy, {})).rejects.toThrow('Set ADMIN_PASSWORD');
});

test("with a password for PostgreSQL, the proxy is given that profile's database", async () => {
  const given = { ADMIN_PASSWORD: 'a', POSTGRES_PASSWORD: 'b' };
  const [proxy, database] = [await environmentOf(services.proxy, given), await environmentOf(services.postgres, given)];
  const { POSTGRES_USER, POSTGRES_PASSWORD, POSTGRES_DB } = database;
  expect(loadSettings({}, proxy).database.url).toBe(
    `postgres://${POSTGRES_USER}:${POSTGRES_PASSWORD}@postgres:5432/${POSTGRES_DB}`,
  );
});

test('the steps of both images give a proxy that serves from Fedora 4, and not as root', {
  timeout: 900_000,
}, async () => {
  const [context, env] = [await buildContext(), { ...(await npmEnvironment()), MAVEN_OPTS: QUICK_JAVA }];
  const [proxy, fedora4] = await Promise.all(
    [services.proxy, services.fedora4].map((service, index) =>
      build(dockerfileOf(service), context, folders[index], env),
    ),
  );
  expect([proxy.user[0], fedora4.user[0]]).toEqual([1000, 1000]);

  // Without a network of their own, the two keep to loopback and take free ports.
  const [port, ...free] = await freePorts(4);
  const ports = { 8080: free[0], 61613: free[1], 61616: free[2] };
  const local = (text) =>
    text
      .replace(/0\.0\.0\.0|(?<=\/\/)fedora4(?=:)/g, '127.0.0.1')
      .replace(/(?<=^|[:=])(8080|6161[36])\b/g, (usual) => ports[usual]);
  const broker = fedora4.inside('/opt/fedora4/webapp/WEB-INF/classes/config/activemq.xml');
  writeFileSync(broker, local(readFileSync(broker, 'utf8')));
  const quick = { JAVA_TOOL_OPTIONS: `${QUICK_JAVA} -Djava.io.tmpdir=${fedora4.cwd}` };
  startService(fedora4.command.map(local), { cwd: fedora4.cwd, env: { ...fedora4.env, ...quick }, ...fedora4.as });

  const composed = Object.entries(await environmentOf(services.proxy, { ADMIN_PASSWORD: 'secret' }));
  Object.assign(proxy.env, Object.fromEntries(composed.map(([name, value]) => [name, local(value)])), {
    FCREPO3_PROXY_HOST: '127.0.0.1',
    FCREPO3_PROXY_PORT: port,
    FCREPO3_PROXY_TRUSTED_PROXIES: '127.0.0.1',
  });
  const options = { cwd: proxy.cwd, env: proxy.env, ...proxy.as };
  const isHealthy = () => run(proxy.healthCheck[0], proxy.healthCheck.slice(1), options).then(Boolean, () => false);
  expect(await isHealthy()).toBe(false);
  const service = startService(proxy.command, options);
  await expectToServe(await readyUrl(service), 'fedoraAdmin:secret', { 'x-forwarded-for': '192.0.2.1' });
  expect(await isHealthy()).toBe(true);
  await service.until(() => service.output.includes("Following the store's events"));
  await expectToStop(service);
});
