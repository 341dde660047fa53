import { expect, test } from 'vitest';
import { parseSettingsXml } from '../../../../translators/xml/settings-file.ts';
import { descendants, parseXml, textContent } from '../../../../translators/xml/tree.ts';

const meaning = (root) =>
  [...descendants(root)].map((element) => ({
    name: [element.uri, element.local, element.line],
    attributes: element.attributes.map(({ uri, local, value }) => [uri, local, value]),
    text: textContent(element),
  }));

test.each([
  '<a n="007" t="true" e="1e3" s="  x " z="">007<b> 0x1F </b><c/></a>',
  '<a p="&#233;&#x1F600;&amp;#233;&lt;&quot;&#10;">&#233;&amp;amp;&apos;<![CDATA[&amp; <b> ]]></a>',
  '<a p="x\ty" q=\'"&gt;>\'>1\r\n2\r3<!-- <b/> & -->4<?pi x?>\r\n<b/></a>',
  '<?xml version="1.0"?>\n<!-- c -->\n<s:a xmlns:s="urn:s" xmlns="urn:d" s:p="1" xml:lang="en">\n\n<b xmlns=""/>\n<c/></s:a>\n',
  '<!DOCTYPE a [<!ENTITY host "db.example.org">]>\n<a p="&host;">&host;</a>',
  '<!DOCTYPE web-app PUBLIC "-//A//B" "web-app.dtd">\n<web-app/>',
])('%j means what it does to a strict parser', (text) => {
  expect(meaning(parseSettingsXml(text))).toEqual(meaning(parseXml(text)));
});

test('a line break in an attribute is a space', () => {
  expect(parseSettingsXml('<a p="x\r\ny"/>').attributes[0].value).toBe('x y');
});

test.each([
  '<a>\n<b></a>',
  '<a>\n<b p="se&cret"/></a>',
  '<a>\n<b p="se&cret;"/></a>',
  '<a>\n<b p="se<cret"/></a>',
  '<a>\n<b p="se"cret"/></a>',
  '<a>\n<b p="1" p="2"/></a>',
  '<a>\n<b>&nbsp;</b></a>',
  '<a>\n<b>&#0;</b></a>',
  '<a>\n\u0001</a>',
  '<a>\n<x:b/></a>',
  '<a/>\n<b/>',
  '<a></a>\ntext',
  '\n<!DOCTYPE a [<!ENTITY e SYSTEM "other.xml">]><a>&e;</a>',
])('%j is refused with its line, and without what may be a password', (text) => {
  expect(() => parseSettingsXml(text)).toThrow(/^(?!.*cret).* \(line 2\)$/);
});

test.each(['', '<a><b>', '<a><b p="1', '<a><!-- '])('%j, which ends too soon, is refused', (text) => {
  expect(() => parseSettingsXml(text)).toThrow(/line 1/);
});
