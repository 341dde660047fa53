import { describe, expect, test } from 'vitest';
import { ROUTES } from '../../server/api/routes.ts';
import { useProxy } from '../support/proxy.ts';

const fill = (path) =>
  path.replace('/fedora', '').replace('{pid}', 'fedora-system:FedoraObject-3.0').replace('{dsID}', 'DC');
const FOR_ANY_USER = /^(getUser|liteUploadHint|(?!liteNextPID).*ByForm)$/;
// A SOAP endpoint has many operations, and soap.test.ts tries each.
const managing = ROUTES.filter(({ login, operation, protocol }) => login && !protocol && !FOR_ANY_USER.test(operation));

describe('with users', () => {
  const proxy = useProxy();

  test.each(managing)('$operation needs an administrator', async ({ method, path }) => {
    const statusFor = async (user) =>
      (await proxy.send(method, `${fill(path)}?subject=a:b&predicate=a:b&object=a:b&action=reloadPolicies`, { user }))
        .status;
    expect(await statusFor(null)).toBe(401);
    expect(await statusFor('fedoraAdmin:wrong')).toBe(401);
    expect([401, 403]).toContain(await statusFor('editor:editor'));
  });

  test.each(['/search?terms=*&pid=true', '/risearch'])('POST %s needs a login, and no role', async (path) => {
    expect((await proxy.send('POST', path, { user: null })).status).toBe(401);
    expect((await proxy.send('POST', path, { user: 'editor:editor' })).status).toBe(200);
  });

  test('a visitor may read', async () => {
    const { status } = await proxy.send('GET', fill('/objects/{pid}/datastreams/{dsID}/content'), { user: null });
    expect(status).toBe(200);
  });
});

describe('with no users', () => {
  const proxy = useProxy({ fedoraHome: undefined });

  test('the proxy is read-only, and says so', async () => {
    expect((await proxy.send('POST', '/objects/new')).status).toBe(401);
    expect(proxy.logs.map(({ msg }) => msg).join()).toContain('read-only');
  });
});
