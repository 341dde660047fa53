import { afterAll, expect, inject, test } from 'vitest';
import { ingestDemoObjects } from '../support/demo-objects.ts';
import { ADMIN, must, send } from '../support/http.ts';

const fedora3 = inject('fedora3');
let pids = [];

afterAll(async () => {
  for (const pid of pids) await must('DELETE', `${fedora3}/objects/${pid}`, { user: ADMIN });
});

test('Fedora 3 knows the users that the proxy is tested with', async () => {
  expect((await must('GET', `${fedora3}/user`, { user: 'editor:editor' })).text).toContain('authenticated user');
  expect((await send('GET', `${fedora3}/user`, { user: 'editor:wrong' })).status).toBe(401);
});

test('Fedora 3 takes its demo objects, and serves their files and methods', async () => {
  pids = await ingestDemoObjects(fedora3);
  expect(pids).toHaveLength(41);
  const image = await must('GET', `${fedora3}/objects/demo:5/methods/demo:1/getThumbnail`, { user: ADMIN });
  expect(image.headers['content-type']).toBe('image/jpeg');
});
