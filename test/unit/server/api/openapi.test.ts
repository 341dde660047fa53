import { expect, test } from 'vitest';
import { getOpenApi } from '../../../../server/api/admin/health.ts';
import { ROUTES } from '../../../../server/api/routes.ts';

const description = JSON.parse((await getOpenApi()).body);

test('the description and the routes name the same operations', () => {
  const described = Object.entries(description.paths).flatMap(([path, item]) =>
    ['get', 'post', 'put', 'delete'].flatMap((method) =>
      item[method] ? `${method.toUpperCase()} ${path} ${item[method].operationId}` : [],
    ),
  );
  expect(description.openapi).toMatch(/^3\.1/);
  expect(described.sort()).toEqual(
    ROUTES.map(({ method, path, operation }) => `${method} ${path} ${operation}`).sort(),
  );
});

test('every reference in it leads somewhere', () => {
  const references = [...JSON.stringify(description).matchAll(/"\$ref":"#\/([^"]+)"/g)].map((match) => match[1]);
  expect(references).not.toEqual([]);
  expect(references.filter((path) => !path.split('/').reduce((node, key) => node?.[key], description))).toEqual([]);
});
