import { expect, test } from 'vitest';
import { useProxy } from '../support/proxy.ts';

const proxy = useProxy({ trustedProxies: '127.0.0.1', manageFrom: '192.0.2.1, 2001:db8::1' });

test.each([
  ['fedoraAdmin:fedoraAdmin', '127.0.0.1', 200],
  ['fedoraAdmin:fedoraAdmin', '192.0.2.1', 200],
  ['fedoraAdmin:fedoraAdmin', '2001:db8:0::1', 200],
  ['fedoraAdmin:fedoraAdmin', '192.0.2.2', 401],
  ['editor:editor', '192.0.2.1', 401],
])('with --manage-from, %s at %s gets %s from API-M', async (user, address, status) => {
  const headers = { 'x-forwarded-for': address };
  expect((await proxy.send('GET', '/objects/fedora-system:FedoraObject-3.0/objectXML', { user, headers })).status).toBe(
    status,
  );
});
