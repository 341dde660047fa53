// Small documents for tests.
const DEF = 'info:fedora/fedora-system:def';

export const foxml = (pid, ...datastreams) =>
  `<foxml:digitalObject xmlns:foxml="${DEF}/foxml#" VERSION="1.1" PID="${pid}"><foxml:objectProperties>` +
  `<foxml:property NAME="${DEF}/model#state" VALUE="A"/></foxml:objectProperties>${datastreams.join('')}</foxml:digitalObject>`;

export const datastream = (id, group, ...versions) =>
  `<foxml:datastream ID="${id}" CONTROL_GROUP="${group}">${versions.join('')}</foxml:datastream>`;

export const version = (id, content, attributes = '') =>
  `<foxml:datastreamVersion ID="${id}" MIMETYPE="text/plain" ${attributes}>${content}</foxml:datastreamVersion>`;

export const binaryContent = (bytes) =>
  `<foxml:binaryContent>${Buffer.from(bytes).toString('base64')}</foxml:binaryContent>`;
export const xmlContent = (text) => `<foxml:xmlContent>${text}</foxml:xmlContent>`;

/** Managed text with one version for each text, a year apart from 2011 on. */
export const history = (id, ...texts) =>
  datastream(
    id,
    'M',
    ...texts.map((text, n) => version(`${id}.${n}`, binaryContent(text), `CREATED="${2011 + n}-01-01T00:00:00Z"`)),
  );

export const rels = (about, properties) =>
  `<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:rel="${DEF}/relations-external#" ` +
  `xmlns:model="${DEF}/model#" xmlns:ex="http://example.org/terms#">` +
  `<rdf:Description rdf:about="info:fedora/${about}">${properties}</rdf:Description></rdf:RDF>`;

export const multipart = (content, partHeaders = '', name = 'file') => ({
  type: 'multipart/form-data; boundary=part',
  body: Buffer.concat(
    [
      `--part\r\nContent-Disposition: form-data; name="${name}"; filename="f"\r\n${partHeaders}\r\n`,
      content,
      '\r\n--part--\r\n',
    ].map((piece) => Buffer.from(piece)),
  ),
});
