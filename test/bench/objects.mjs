// The objects that the benchmarks store: five datastreams, as Islandora gives an image.
import { randomBytes } from 'node:crypto';
import { must } from './load.mjs';

const WORDS = 'harbour railway orchard lighthouse market bridge school mill river theatre quarry'.split(' ');

export const titleOf = (n) => `${WORDS[n % 11]} by the ${WORDS[(n * 7) % 10]} ${n}`;
export const unique = () => randomBytes(6).toString('hex');

export const relsExt = (pid, parent, n) =>
  [
    '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"',
    ' xmlns:rel="info:fedora/fedora-system:def/relations-external#" xmlns:model="info:fedora/fedora-system:def/model#"',
    ` xmlns:isl="http://islandora.ca/ontology/relsext#"><rdf:Description rdf:about="info:fedora/${pid}">`,
    '<model:hasModel rdf:resource="info:fedora/bench:image"/>',
    `<rel:isMemberOfCollection rdf:resource="info:fedora/${parent}"/><isl:isSequenceNumber>${n}</isl:isSequenceNumber>`,
    n % 10 ? '' : '<isl:isViewableByRole>staff</isl:isViewableByRole>',
    '</rdf:Description></rdf:RDF>',
  ].join('');

const dublinCore = (n) =>
  [
    '<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">',
    `<dc:title>${titleOf(n)}</dc:title><dc:subject>${WORDS[n % 7]}</dc:subject><dc:date>${1900 + (n % 100)}</dc:date>`,
    '</oai_dc:dc>',
  ].join('');

const mods = (n) => `<mods><title>${titleOf(n)}</title><abstract>${`${titleOf(n)}. `.repeat(60)}</abstract></mods>`;

/** Text is inline XML, and bytes are managed. */
export const datastreamsOf = (pid, parent, n, size = 60_000) => [
  { id: 'DC', type: 'text/xml', content: dublinCore(n) },
  { id: 'RELS-EXT', type: 'application/rdf+xml', content: relsExt(pid, parent, n) },
  { id: 'MODS', type: 'text/xml', content: Buffer.from(mods(n)) },
  { id: 'TN', type: 'image/jpeg', content: randomBytes(8000) },
  { id: 'OBJ', type: 'image/tiff', content: randomBytes(size) },
];

function datastreamXml({ id, type, content }) {
  const [group, element, text] = Buffer.isBuffer(content)
    ? ['M', 'binaryContent', content.toString('base64')]
    : ['X', 'xmlContent', content];
  return [
    `<foxml:datastream ID="${id}" STATE="A" CONTROL_GROUP="${group}" VERSIONABLE="true">`,
    `<foxml:datastreamVersion ID="${id}.0" LABEL="${id}" MIMETYPE="${type}">`,
    `<foxml:${element}>${text}</foxml:${element}></foxml:datastreamVersion></foxml:datastream>`,
  ].join('');
}

export function ingest(base, pid, parent, n, size) {
  const properties = Object.entries({ state: 'A', label: titleOf(n), ownerId: 'editor' }).map(
    ([name, value]) => `<foxml:property NAME="info:fedora/fedora-system:def/model#${name}" VALUE="${value}"/>`,
  );
  const foxml = [
    `<foxml:digitalObject xmlns:foxml="info:fedora/fedora-system:def/foxml#" VERSION="1.1" PID="${pid}">`,
    `<foxml:objectProperties>${properties.join('')}</foxml:objectProperties>`,
    ...datastreamsOf(pid, parent, n, size).map(datastreamXml),
    '</foxml:digitalObject>',
  ];
  return must('POST', `${base}/objects/new`, foxml.join(''), { 'content-type': 'text/xml' });
}

export function editRelsExt(base, pid, parent, n) {
  const url = `${base}/objects/${pid}/datastreams/RELS-EXT`;
  return must('PUT', url, relsExt(pid, parent, n), { 'content-type': 'application/rdf+xml' });
}
