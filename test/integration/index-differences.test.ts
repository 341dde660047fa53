// The numbered differences in docs/compatibility.md that only a series of writes brings out.
import http from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { listen, valuesOf } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';

const proxy = useProxy();

function labelTriple(pid) {
  const query = `<info:fedora/${pid}> <fedora-model:label> *`;
  return proxy.text(`/risearch?${new URLSearchParams({ type: 'triples', lang: 'spo', format: 'N-Triples', query })}`);
}

test('S15: a label that is emptied keeps its triple', async () => {
  await proxy.must('POST', '/objects/index:1?label=Tide');
  await proxy.must('PUT', '/objects/index:1?label=');
  expect(await labelTriple('index:1')).toContain('#label> "" .');
});

test('S16: an emoji is one escape in N-Triples', async () => {
  await proxy.must('POST', `/objects/index:2?label=${encodeURIComponent('é😀')}`);
  expect(await labelTriple('index:2')).toContain('"\\u00E9\\U0001F600"');
});

test('D9: external content has no size, even once it has been summed', async () => {
  const origin = await listen(http.createServer((_request, response) => response.end('content')));
  onTestFinished(origin.close);
  const datastream = '/objects/index:3/datastreams/E';
  await proxy.must('POST', '/objects/index:3');
  await proxy.must('POST', `${datastream}?controlGroup=E&checksumType=MD5&dsLocation=${origin.url}/`);
  await proxy.text(`${datastream}?format=xml&validateChecksum=true`);
  expect(valuesOf(await proxy.text(`${datastream}/history?format=xml`), 'dsSize')).toEqual(['0']);
});
