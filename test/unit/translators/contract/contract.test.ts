import { describe, expect, test } from 'vitest';
import { differenceBetween } from '../../../../translators/contract/answers.ts';
import { BodyCollector } from '../../../../translators/contract/body.ts';
import { recordablePath, userOf, withoutSecrets } from '../../../../translators/contract/credentials.ts';
import { isRead, isResumption } from '../../../../translators/contract/reads.ts';

const [OLD, NEW] = ['http://old.example:8080/fedora', 'https://new.example/fedora'];

function between(path, expected, actual, type = 'text/xml') {
  const side = (base, given) => {
    const { body = '', ...rest } = typeof given === 'string' ? { body: given } : given;
    return { base, status: 200, headers: { 'content-type': type }, body: Buffer.from(body), ...rest };
  };
  return differenceBetween({ method: 'GET', path }, side(OLD, expected), side(NEW, actual));
}

describe('two answers', () => {
  const PROFILE = '/objects/a:1?format=xml';
  const CONTENT = '/objects/a:1/datastreams/A/content';

  test('agree despite addresses, prefixes, indentation and the order of models', () => {
    const theirs = `<p xmlns="urn:x" a="1" b="2">\n <u>${OLD}/x</u><objModels><m>1</m><m>2</m></objModels></p>`;
    const ours = `<x:p xmlns:x="urn:x" b="2" a="1"><x:u>${NEW}/x</x:u><x:objModels><x:m>2</x:m><x:m>1</x:m></x:objModels></x:p>`;
    expect(between(PROFILE, theirs, ours)).toBeNull();
  });

  test.each([
    ['text', '<p><l>a</l></p>', '<p><l>a </l></p>', /in p\/l\n +got +"a "\n +expected +"a"/],
    ['a namespace', '<p xmlns="urn:x"/>', '<p xmlns="urn:y"/>', /urn:y/],
    ['order', '<p><a/><b/></p>', '<p><b/><a/></p>', /in p/],
    ['a missing element', '<p><a/><b/></p>', '<p><a/></p>', /the end/],
    ['a cut document', '<p></p>', '<p>', /not well-formed/],
    ['the old address', `<p>${OLD}</p>`, `<p>${OLD}</p>`, /old\.example/],
    [
      'a date of today',
      `<p>${new Date().toISOString()}</p>`,
      `<p>${new Date(Date.now() + 9).toISOString()}</p>`,
      /in p/,
    ],
    ['the type', '<p/>', { body: '<p/>', headers: { 'content-type': 'text/plain' } }, /header content-type/],
    ['the status, without quoting what leaked', { status: 401 }, '<secret/>', /^status 200, expected 401$/],
  ])('differ in %s', (_, theirs, ours, said) => expect(between(PROFILE, theirs, ours)).toMatch(said));

  test('compare content by its bytes, whatever its type', () => {
    expect(between(CONTENT, '<a  b="1"/>', '<a b="1"/>')).toMatch(/line 1/);
    expect(between('/get/a:1/A', 'one', 'two', 'text/html')).toMatch(/line 1/);
    expect(between(CONTENT, `<open>${OLD}`, `<open>${OLD}`)).toBeNull();
    expect(between(CONTENT, 'ftp://a:one@h/', 'ftp://a:two@h/')).toMatch(/^body\s+got +sha1 \w+\s+expected sha1 \w+$/);
    expect(between(CONTENT, `${'x'.repeat(1e5)}a`, `${'x'.repeat(1e5)}b`)).toMatch(/100001 bytes, sha1/);
  });

  test('compare rows in order only if the query gives one', () => {
    const rows = (query) => between(`/risearch?query=${query}`, 'a\nb\n', 'b\na\n', 'text/plain');
    expect(rows('select')).toBeNull();
    expect(rows('select+ORDER+BY+x')).not.toBeNull();
  });

  test('show the place where a long line differs', () => {
    expect(between(CONTENT, `${'x'.repeat(900)}one`, `${'x'.repeat(900)}two`)).toMatch(/…x+two\n.*…x+one/);
  });
});

test('a body over the limit is not held', () => {
  const collector = new BodyCollector(3).add(Buffer.from('ab')).add(Buffer.from('cd'));
  expect(collector.bytes).toBeUndefined();
  expect(collector.end().text).toBe('4 bytes, sha1 81fe8bfe87576c3ecb22426f8e57847382917acf');
});

describe('reads and writes', () => {
  const soap = (inside) => ({ body: `<s:Envelope><s:Body>${inside}</s:Body></s:Envelope>` });

  test.each([
    ['GET', '/objects/a:1/datastreams/A/content'],
    ['HEAD', '/get/a%3A1/A'],
    ['GET', '/objects/new:1'],
    ['POST', '/risearch'],
    ['GET', '/services/management?wsdl'],
    ['POST', '/services/management', soap('<t:getDatastream><pid>a:1</pid></t:getDatastream>')],
  ])('%s %s reads', (method, path, rest) => expect(isRead({ method, path, ...rest })).toBe(true));

  test.each([
    ['DELETE', '/objects/a:1'],
    ['POST', '/objects/a:1'],
    ['GET', '/management/getNextPID'],
    ['GET', '/management/control?action=modifyDatastreamControlGroup'],
    ['GET', '/objects/%6EextPID'],
    ['GET', '/objects/%2e%2e/management/getNextPID'],
    ['GET', '/objects/a:1?_method=DELETE'],
    ['GET', '/objects/a:1', { headers: { 'X-HTTP-Method-Override': 'DELETE' } }],
    ['GET', '/services/management/purgeObject?pid=a:1'],
    ['POST', '/services/management', soap('<t:getNextPID/>')],
    ['POST', '/services/management', soap('<!-- <export/> --><purgeObject/>')],
    ['POST', '/services/management', { ...soap('<export/>'), headers: { SOAPAction: 'x#purgeObject' } }],
  ])('%s %s may write', (method, path, rest) => expect(isRead({ method, path, ...rest })).toBe(false));

  test('a search that is resumed is known', () => {
    const resumes = (path) => isResumption({ method: 'GET', path });
    expect(['/objects?sessionToken=a', '/objects?sessionToken=&terms=a'].map(resumes)).toEqual([true, false]);
  });
});

describe('credentials', () => {
  test.each([
    ['/get/a:1/A;jsessionid=S3?password=S3&x=1', '/get/a:1/A?password=&x=1'],
    ['/x?user=u&db_Passwd=S3%26S3&api_key=S3', '/x?user=u&db_Passwd=&api_key='],
    ['/x?url=http://u:S3@S3@h/a@b', '/x?url=http://h/a@b'],
    ['/x?url=http%3A%2F%2Fu%3AS3%40h%2Fa%3Fpwd%3DS3%26b%3D1', '/x?url=http%3A%2F%2Fh%2Fa%3Fpwd%3D%26b%3D1'],
    ['/objects?terms={{base}}&compass=n', '/objects?terms=%7B%7Bbase%7D%7D&compass=n'],
  ])('leave %s', (path, kept) => expect(recordablePath(path)).toBe(kept));

  test('leave documents', () => {
    expect(withoutSecrets('<w:Password T="t">S3</w:Password><l>ftp://u:S3@h/?a=1&amp;pass=S3</l>')).toBe(
      '<w:Password T="t"></w:Password><l>ftp://h/?a=1&amp;pass=</l>',
    );
  });

  test('give only the name of a login', () => {
    expect([`Basic ${btoa('ann:a:b')}`, `Basic ${btoa('S3')}`, 'Bearer S3'].map(userOf)).toEqual(['ann', null, null]);
  });
});
