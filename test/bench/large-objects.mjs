// Objects that are large in one way each, at a quarter of their full size and at all of it.
import { setTimeout as sleep } from 'node:timers/promises';
import { inTurn, median, millisecondsOf } from './harness.mjs';
import { must } from './load.mjs';
import { unique } from './objects.mjs';

const DEF = 'info:fedora/fedora-system:def';
const XML = { 'content-type': 'text/xml' };

const times = (count, make) => Array.from({ length: count }, (_, n) => make(n)).join('');
const dateOf = (n) => new Date(1.4e12 + n * 1000).toISOString();
const inline = (id, count, xmlOf, attributes = '') =>
  `<datastream ID="${id}" CONTROL_GROUP="X" STATE="A">${times(
    count,
    (n) =>
      `<datastreamVersion ID="${id}.${n}" CREATED="${dateOf(n)}" MIMETYPE="text/xml" ${attributes}>` +
      `<xmlContent>${xmlOf(n)}</xmlContent></datastreamVersion>`,
  )}</datastream>`;
const small = (id, count = 1) => inline(id, count, (n) => `<v xmlns="">${id} ${n}</v>`);

const auditRecord = (n) =>
  `<a:record ID="AUDREC${n + 1}"><a:process type="Fedora API-M"/><a:action>modifyObject</a:action><a:componentID/>` +
  `<a:responsibility>editor</a:responsibility><a:date>${dateOf(n)}</a:date><a:justification/></a:record>`;

function auditTrail(count) {
  const trail = `<a:auditTrail xmlns:a="${DEF}/audit#">${times(count, auditRecord)}</a:auditTrail>`;
  return inline('AUDIT', 1, () => trail, 'FORMAT_URI="info:fedora/fedora-system:format/xlog.audit.1"');
}

function relationships(count, pid) {
  const parts = times(count, (n) => `<rel:hasPart rdf:resource="info:fedora/benchpart:${n}"/>`);
  const namespaces = `xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:rel="${DEF}/relations-external#"`;
  const rdf = `<rdf:RDF ${namespaces}><rdf:Description rdf:about="info:fedora/${pid}">${parts}</rdf:Description></rdf:RDF>`;
  return inline('RELS-EXT', 1, () => rdf);
}

/** Each with its full size as a multiple of `--largest`. All have a datastream V to edit. */
const KINDS = {
  versions: [1, (count) => small('V', count)],
  datastreams: [0.5, (count) => small('V') + times(count, (n) => small(`D${n}`))],
  'audit records': [10, (count) => auditTrail(count) + small('V')],
  relationships: [10, (count, pid) => relationships(count, pid) + small('V')],
};

/** The longest that another client, who asks for a profile 20 times a second, has to wait during the work. */
async function longestWait(base, work) {
  let [longest, isOver] = [0, false];
  const asking = async () => {
    for (; !isOver; await sleep(50))
      longest = Math.max(longest, await millisecondsOf(() => must('GET', `${base}/objects/bench:0?format=xml`)));
  };
  const ending = () => {
    isOver = true;
  };
  await Promise.all([asking(), work().finally(ending)]);
  return longest;
}

async function thrice(call) {
  const ms = [];
  for (const n of [1, 2, 3]) ms.push(await millisecondsOf(() => call(n)));
  return median(ms);
}

async function timesOfObject(base, datastreamsOf) {
  const pid = `benchnew:${unique()}`;
  const url = `${base}/objects/${pid}`;
  const foxml = [
    `<digitalObject xmlns="${DEF}/foxml#" VERSION="1.1" PID="${pid}"><objectProperties>`,
    `<property NAME="${DEF}/model#state" VALUE="A"/></objectProperties>${datastreamsOf(pid)}</digitalObject>`,
  ].join('');
  const ms = {};
  const wait = await longestWait(base, async () => {
    ms.ingest = await millisecondsOf(() => must('POST', url, foxml, XML));
    ms.objectXML = await millisecondsOf(() => must('GET', `${url}/objectXML`));
    ms['new label'] = await thrice((n) => must('PUT', `${url}?label=${n}`));
    ms['new version'] = await thrice((n) => must('PUT', `${url}/datastreams/V`, `<w>${n}</w>`, XML));
  });
  return { ...ms, 'longest wait of another client': wait };
}

export async function largeObjects({ old, sites, largest }) {
  const cases = Object.entries(KINDS).flatMap(([kind, [factor, make]]) =>
    [0.25, 1].map((share) => ({ kind, make, count: Math.ceil(largest * factor * share) })),
  );
  const tables = await inTurn(cases, async ({ kind, make, count }) => {
    const [base, ...others] = await inTurn([old, ...sites.map(({ url }) => url)], (url) =>
      timesOfObject(url, (pid) => make(count, pid)),
    );
    return Object.keys(base).map((call) => ({
      label: `${count.toLocaleString('en')} ${kind}: ${call} (ms)`,
      base: base[call],
      values: others.map((each) => each[call]),
    }));
  });
  return tables.flat();
}
