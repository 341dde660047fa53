// The commands of both guides, as they are printed, from a real Fedora 3 to a real Fedora 6 and back.
import { once } from 'node:events';
import { chownSync, cpSync, mkdtempSync, writeFileSync } from 'node:fs';
import net from 'node:net';
import { join } from 'node:path';
import { expect, inject, onTestFinished, test } from 'vitest';
import { storedFile } from '../../server/demo/damage.ts';
import { edit, freePorts } from '../../server/demo/system.ts';
import { listenForMessages } from '../support/broker.ts';
import { fedora3 } from '../support/cutover.ts';
import { newContainer } from '../support/fedora4.ts';
import { foxml, history } from '../support/foxml.ts';
import { ADMIN, must } from '../support/http.ts';
import { FCFG, JAAS, MODULES } from '../support/old-home.ts';
import { islandoraPolicy } from '../support/xacml.ts';
import { Shell, stepsOf } from './guide.ts';

const NOBODY = 65534;

/** The run's Fedora 3 must stay up, so the site reaches it at a port that can be closed, and taken over. */
function switchable(port) {
  const sockets = new Set();
  const server = net.createServer((inner) => {
    const outer = net.connect(Number(new URL(inject('fedora3')).port), '127.0.0.1');
    for (const socket of [inner, outer]) sockets.add(socket.setNoDelay().on('error', () => {}));
    inner.pipe(outer).pipe(inner);
  });
  const off = () => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(off);
  return { on: () => once(server.listen(port, '127.0.0.1'), 'listening'), off };
}

/** Fedora 3's own settings, with that port, and the files of these objects. */
async function copyOfHome(folder, port, pids) {
  const [from, home] = [inject('fedora3Home'), join(folder, 'home')];
  for (const part of ['server/config', 'data/fedora-xacml-policies'])
    cpSync(join(from, part), join(home, part), { recursive: true });
  for (const name of [...pids, ...pids.flatMap((pid) => [`${pid}/OBJ/OBJ.0`, `${pid}/OBJ/OBJ.1`])])
    cpSync(storedFile(from, name), storedFile(home, name));
  await edit(join(home, FCFG), (text) => text.replace(/(name="fedoraServerPort" value=")\d+/, `$1${port}`));
  for (const file of [FCFG, 'server/config/spring/akubra-llstore.xml'])
    await edit(join(home, file), (text) => text.replaceAll(from, home));
  if (process.getuid() === 0) chownSync(join(home, 'data'), NOBODY, NOBODY);
  return home;
}

/** No Drupal user logs in here, so its database is never asked. test/drupal has real ones. */
function addDrupalFilter(home, port) {
  const drupal = 'ca.upei.roblib.fedora.servletfilter.DrupalAuthModule';
  writeFileSync(join(home, JAAS), `fedora-auth { ${MODULES}.XmlUsersFileModule required; ${drupal} required; };`);
  const site = `<connection server="127.0.0.1" port="${port}" dbname="drupal" user="drupal" password="x"><sql>SELECT ?, ?</sql></connection>`;
  writeFileSync(
    join(home, 'server/config/filter-drupal.xml'),
    `<FilterDrupal_Connection>${site}</FilterDrupal_Connection>`,
  );
}

test.each(['islandora', 'hydra'])('the commands of docs/%s.md do what it says', { timeout: 300_000 }, async (name) => {
  const pids = [1, 2, 3].map((n) => `${name}:${n}`);
  await fedora3.purge(name);
  onTestFinished(() => fedora3.purge(name));
  for (const pid of pids) await fedora3.ingest(pid, foxml(pid, history('OBJ', 'draft', 'fair copy')));
  const closed = { type: 'text/xml', body: islandoraPolicy({ viewing: { roles: ['editor'] } }) };
  await fedora3.must('POST', `/objects/${name}:2/datastreams/POLICY?controlGroup=X`, closed);

  const folder = mkdtempSync(join(inject('scratch'), 'guide-'));
  const [oldPort, ownPort, drupalPort] = await freePorts(3);
  const home = await copyOfHome(folder, oldPort, pids);
  if (name === 'islandora') addDrupalFilter(home, drupalPort);
  const old = switchable(oldPort);
  await old.on();
  const gsearch = await listenForMessages(inject('events'), name);
  onTestFinished(gsearch.close);
  const shell = new Shell(folder, {
    'http://localhost:8082/fcrepo/rest': await newContainer(),
    'stomp://localhost:61613': inject('events'),
    'http://repository.example.edu:8080/fedora': inject('fedora3'),
    '/usr/local/fedora': home,
    PASSWORD: 'fedoraAdmin',
    8080: oldPort,
    8081: ownPort,
  });

  const write = (path, body) => must('POST', `${shell.url}/objects/${path}`, { user: ADMIN, type: 'text/plain', body });
  const updated = () =>
    gsearch.frames.flatMap(({ headers }) => (headers.destination.endsWith('update') ? headers.pid : []));
  async function expectUpdates(expected) {
    await expect.poll(updated, { timeout: 30_000 }).toEqual(expected);
    gsearch.frames.length = 0;
  }
  // What the guides have people do between the commands, by the heading and the number of the block that it follows.
  const byHand = {
    async '4. Move the objects 1'() {
      await write(`${name}:3/datastreams/NOTE?controlGroup=M`, 'Written before its move');
      await expectUpdates([`${name}:3`]);
    },
    async '6. Switch Fedora 3 off 1'() {
      old.off();
      await write(`${name}:1/datastreams/NOTE?controlGroup=M`, 'Written with Fedora 3 off');
      await expectUpdates([`${name}:1`]);
    },
    'Solr 1': () => expectUpdates(pids),
    'Going back 1': old.on,
  };
  const counts = {};
  for (const step of stepsOf(`docs/${name}.md`)) {
    await shell.follow(step);
    counts[step.heading] = (counts[step.heading] ?? 0) + 1;
    await byHand[`${step.heading} ${counts[step.heading]}`]?.();
  }
  expect(await fedora3.text(`/objects/${name}:1/datastreams/NOTE/content`)).toBe('Written with Fedora 3 off');
  expect(await fedora3.text(`/objects/${name}:3/datastreams/NOTE/content`)).toBe('Written before its move');
});
