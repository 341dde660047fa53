// Each XML answer is valid by the schema that it names, as the proxy serves that.
import { beforeAll, expect, test } from 'vitest';
import { validateXML } from 'xmllint-wasm';
import { ANSWER_SCHEMAS } from '../../translators/fedora3/answers/schemas.ts';
import { datastream, foxml, history, rels, version, xmlContent } from '../support/foxml.ts';
import { useProxy } from '../support/proxy.ts';

const proxy = useProxy();
const inline = (id, text) => datastream(id, 'X', version(`${id}.0`, xmlContent(text)));
const OBJECT = '/objects/xsd:1';
const DATED = 'format=xml&asOfDateTime=2999-01-01';

beforeAll(async () => {
  const map = `<MethodMap><Method operationName="cut"><UserInputParm parmName="w" required="true">
    <ValidParmValues><ValidParm value="1"/></ValidParmValues></UserInputParm></Method></MethodMap>`;
  const own = ['hasModel', 'hasService'].map((name) => `<model:${name} rdf:resource="info:fedora/xsd:1"/>`).join('');
  const streams = [history('TEXT', 'one', 'two'), inline('METHODMAP', map), inline('RELS-EXT', rels('xsd:1', own))];
  await proxy.must('POST', OBJECT, { type: 'text/xml', body: foxml('xsd:1', ...streams) });
  await proxy.must('PUT', `${OBJECT}/datastreams/TEXT?altIDs=a+b&checksumType=MD5`);
});

const ANSWERS = {
  'fedoraRepository.xsd': ['/describe?xml=true'],
  'getNextPIDInfo.xsd': ['/management/getNextPID?xml=true&numPIDs=2'],
  'objectProfile.xsd': [`${OBJECT}?${DATED}`, '/get/xsd:1?xml=true'],
  'fedoraObjectHistory.xsd': [`${OBJECT}/versions?format=xml`],
  'datastreamProfile.xsd': [`${OBJECT}/datastreams/TEXT?${DATED}&validateChecksum=true`],
  'datastreamHistory.xsd': [`${OBJECT}/datastreams/TEXT/history?format=xml`],
  'listDatastreams.xsd': [`${OBJECT}/datastreams?${DATED}`, `${OBJECT}/datastreams?format=xml&profiles=true`],
  'listMethods.xsd': [`${OBJECT}/methods?${DATED}`, `${OBJECT}/methods/xsd:1?format=xml`],
  'findObjects.xsd': ['/objects?resultFormat=xml&terms=*&maxResults=2&title=true&pid=true&cDate=true&identifier=true'],
  'validation.xsd': [`${OBJECT}/validate?${DATED}`],
};

test.each([...ANSWER_SCHEMAS.keys()])('%s', async (name) => {
  const served = async (fileName) => ({
    fileName,
    contents: (await proxy.must('GET', `/schema/${fileName}`, { user: null })).text,
  });
  const answers = await Promise.all(ANSWERS[name].map((path) => proxy.text(path)));
  for (const text of answers) expect(text).toContain(`/${name}"`);
  const spoiled = answers[0].replace(/<\/[^>]+>\s*$/, '<extra/>$&');
  const { errors } = await validateXML({
    xml: [...answers, spoiled].map((contents, n) => ({ fileName: `${n}.xml`, contents })),
    schema: await served(name),
    preload: name === 'datastreamProfile.xsd' ? [] : [await served('datastreamProfile.xsd')],
  });
  expect(errors.filter(({ loc }) => loc).map(({ message }) => message)).toEqual([expect.stringContaining('extra')]);
});

test('D59: other schemas are not served', async () => {
  expect((await proxy.send('GET', '/schema/foxml1-1.xsd')).status).toBe(404);
});
