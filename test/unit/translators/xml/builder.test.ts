import fc from 'fast-check';
import { expect, test } from 'vitest';
import { JUNIT_END, JUNIT_START, junitSuite } from '../../../../translators/contract/junit.ts';
import { ENDPOINTS } from '../../../../translators/fedora3/soap/contract.ts';
import { writeWsdl } from '../../../../translators/fedora3/soap/wsdl.ts';
import { buildDocument, tag } from '../../../../translators/xml/builder.ts';
import { attributeOf } from '../../../../translators/xml/parser.ts';
import { descendantsNamed, parseXml, textContent } from '../../../../translators/xml/tree.ts';

const PIECES = [
  '&',
  '&amp;',
  '&copy;',
  '&#10;',
  '&#x26;',
  '&lt;',
  '<',
  '>',
  '"',
  "'",
  ']]>',
  '\n',
  '\r',
  '\t',
  ' ',
  'a',
  ';',
  '😀',
];
const AWKWARD = `AT&amp;T &copy; <b> "x" ]]>`;

test('any text comes back as it was, from an attribute and from an element', () => {
  const texts = fc.array(fc.constantFrom(...PIECES)).map((pieces) => `a${pieces.join('')}`);
  fc.assert(
    fc.property(texts, (text) => {
      const [inner] = descendantsNamed(parseXml(buildDocument(tag('a', {}, tag('b', { c: text }, text)))), 'b');
      expect([attributeOf(inner, 'c'), textContent(inner)]).toEqual([text, text]);
    }),
  );
});

test('a JUnit report keeps names and differences, but for what XML cannot hold', () => {
  const outcomes = [{ name: AWKWARD, seconds: 1, difference: `${AWKWARD}\n  second\0line` }];
  const report = parseXml(JUNIT_START + junitSuite('a&b;.json', outcomes) + JUNIT_END);
  const [[testCase], [failure]] = ['testcase', 'failure'].map((name) => descendantsNamed(report, name));
  expect([attributeOf(testCase, 'classname'), attributeOf(testCase, 'name')]).toEqual(['a&b;.json', AWKWARD]);
  expect([attributeOf(failure, 'message'), textContent(failure)]).toEqual([AWKWARD, `${AWKWARD}\n  second line`]);
});

test('a WSDL keeps its address, and has each element in its namespace', () => {
  const wsdl = parseXml(writeWsdl(ENDPOINTS[0], 'http://host/r&d;'));
  const [[address], [port]] = ['address', 'port'].map((name) => descendantsNamed(wsdl, name));
  expect(attributeOf(address, 'location')).toBe(`http://host/r&d;/services/${ENDPOINTS[0].name}`);
  expect([address.uri, port.uri]).toEqual([
    'http://schemas.xmlsoap.org/wsdl/soap/',
    'http://schemas.xmlsoap.org/wsdl/',
  ]);
});
