import { expect, test } from 'vitest';
import { readMethodNames } from '../../../../translators/fedora3/index-triples.ts';
import { parseXml } from '../../../../translators/xml/tree.ts';

test('the resource index has the methods of a map in any letter case', () => {
  const map = '<map xmlns:m="urn:m"><m:Method operationName="view"/><m:method operationName="plot"/></map>';
  expect(readMethodNames(parseXml(map))).toEqual(['view', 'plot']);
});
