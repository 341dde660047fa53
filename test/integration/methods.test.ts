// Where methods and validation differ from Fedora 3, and the restrictions of an ontology.
import { describe, expect, test } from 'vitest';
import { datastream, foxml, rels, version, xmlContent } from '../support/foxml.ts';
import { valuesOf } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';
import { action, match, policy, rule, unless } from '../support/xacml.ts';

const proxy = useProxy();
const inline = (id, text) => datastream(id, 'X', version(`${id}.0`, xmlContent(text)).replace('plain', 'xml'));
const ingest = (pid, ...streams) =>
  proxy.must('POST', `/objects/${pid}`, { type: 'text/xml', body: foxml(pid, ...streams) });
const related = (pid, name, target) =>
  inline('RELS-EXT', rels(pid, `<model:${name} rdf:resource="info:fedora/${target}"/>`));
const problemsOf = async (pid) => valuesOf(await proxy.text(`/objects/${pid}/validate`), 'management:problem');

test('D51: methods are listed under an encoded PID, with their labels, and despite an absent model', async () => {
  const map = '<MethodMap><Method operationName="cut"><UserInputParm parmName="w" label="Width"/></Method></MethodMap>';
  await ingest('tool:def', inline('METHODMAP', map));
  await ingest('tool:model', related('tool:model', 'hasService', 'tool:def'));
  await ingest('tool:1', related('tool:1', 'hasModel', 'tool:model'));
  await proxy.relate('POST', 'tool:1', 'model:hasModel', 'tool:absent');
  expect(await proxy.text('/objects/tool%3A1/methods?format=xml')).toContain('parmLabel="Width"');
});

test('D52: viewDublinCore obeys a rule on DC, and a POLICY typed text/xml is valid', async () => {
  const where = {
    actions: [action('getDatastreamDissemination')],
    resources: [match('Resource', 'resource:datastream:id', 'DC')],
  };
  await ingest('tool:2', inline('POLICY', policy([rule('Deny', { ...where, condition: unless({}) })])));
  const statusOf = async (method) =>
    (await proxy.send('GET', `/objects/tool:2/methods/fedora-system:3/${method}`, { user: null })).status;
  expect([await statusOf('viewItemIndex'), await statusOf('viewDublinCore')]).toEqual([200, 401]);
  expect(await problemsOf('tool:2')).toEqual([]);
});

test("D54: a bad value is told in libxml2's words", async () => {
  const schema =
    '<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"><xs:element name="n" type="xs:int"/></xs:schema>';
  const rules = `<dsCompositeModel><dsTypeModel ID="N"><extension name="SCHEMA">${schema}</extension></dsTypeModel></dsCompositeModel>`;
  await ingest('count:model', inline('DS-COMPOSITE-MODEL', rules));
  await ingest('count:1', related('count:1', 'hasModel', 'count:model'), inline('N', '<n>many</n>'));
  expect(await problemsOf('count:1')).toContainEqual(
    expect.stringContaining('is not a valid value of the atomic type'),
  );
});

test('D63: an ontology restricts the number and the class of relationships, in readable words', async () => {
  const restriction = (bound) => `<rdfs:subClassOf><owl:Restriction>
    <owl:onProperty rdf:resource="info:fedora/fedora-system:def/relations-external#isPartOf"/>${bound}</owl:Restriction></rdfs:subClassOf>`;
  const ontology = `<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:owl="http://www.w3.org/2002/07/owl#"
    xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#"><owl:Class rdf:about="info:fedora/page:model#class">
    ${restriction('<owl:cardinality>1</owl:cardinality>')}
    ${restriction('<owl:someValuesFrom rdf:resource="info:fedora/page:model#class"/>')}
    ${restriction('<owl:allValuesFrom rdf:resource="info:fedora/page:model#class"/>')}</owl:Class></rdf:RDF>`;
  const isModel = related('page:model', 'hasModel', 'fedora-system:ContentModel-3.0');
  await ingest('page:model', isModel, inline('ONTOLOGY', ontology));
  await ingest('page:1', related('page:1', 'hasModel', 'page:model'));
  const found = async () => (await problemsOf('page:1')).filter((problem) => problem.startsWith('The relation'));
  expect(await found()).toEqual([
    expect.stringMatching(/; {2}should exist exactly/),
    expect.stringContaining('should have at least one value from class'),
  ]);
  await proxy.relate('POST', 'page:1', 'rel:isPartOf', 'page:1');
  expect(await found()).toEqual([]);
  await proxy.relate('POST', 'page:1', 'rel:isPartOf', 'page:model');
  expect(await found()).toEqual([
    expect.stringContaining('exactly'),
    expect.stringContaining('  is restricted to values'),
  ]);
});

test("a system object's DC is indented as Fedora 3 writes it, which tuque's suite compares", async () => {
  expect(await proxy.content('fedora-system:FedoraObject-3.0', 'DC')).toMatch(
    /">\n {2}<dc:title>.*\n {2}<dc:identifier>.*\n<\/oai_dc:dc>\n$/,
  );
});

describe('a deployed method', () => {
  // Nothing listens there, so a call by way of it would fail.
  const proxy = useProxy({ publicUrl: 'http://127.0.0.1:1/fedora' });
  const ingest = (pid, ...streams) =>
    proxy.must('POST', `/objects/${pid}`, { type: 'text/xml', body: foxml(pid, ...streams) });

  test('D52: needs the permission for an external input, and reaches the proxy itself past its web server', async () => {
    const link = (name, pid) => `<model:${name} rdf:resource="info:fedora/${pid}"/>`;
    const location = 'http://local.fedora.server/fedora/describe?xml=true&amp;of=(FAR)';
    await ingest(
      'far:dep',
      inline('RELS-EXT', rels('far:dep', link('isDeploymentOf', 'far:def') + link('isContractorOf', 'far:model'))),
      inline('METHODMAP', '<MethodMap><Method operationName="show"/></MethodMap>'),
      inline('DSINPUTSPEC', '<DSInputSpec><DSInput wsdlMsgPartName="FAR"/></DSInputSpec>'),
      inline(
        'WSDL',
        `<w><binding><operation name="show"><operation location="${location}"/></operation></binding></w>`,
      ),
    );
    await ingest('far:def');
    await ingest('far:1', related('far:1', 'hasModel', 'far:model'));
    await proxy.must('POST', '/objects/far:1/datastreams/FAR?controlGroup=R&dsLocation=http://127.0.0.1:1/thesis');
    const statusAs = async (user) => (await proxy.send('GET', '/objects/far:1/methods/far:def/show', { user })).status;
    expect(await statusAs(null)).toBe(200);
    await proxy.must('PUT', '/objects/far:1/datastreams/FAR?dsState=I');
    expect([await statusAs(null), await statusAs('fedoraAdmin:fedoraAdmin')]).toEqual([401, 200]);
  });
});
