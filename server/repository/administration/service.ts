// The operations that are about no one object.

import type { RepositoryInfo } from '../../../translators/fedora3/answers/repository.ts';
import { badArgument } from '../../../translators/model/errors.ts';
import { authorize } from '../authorize.ts';
import type { Call } from '../call.ts';

export async function describeRepository(call: Call): Promise<RepositoryInfo> {
  await authorize(call, 'describeRepository');
  return { ...call.repository.settings, baseUrl: call.baseUrl };
}

/** Keeps content for a later write, and answers with the location to name it by. */
export async function upload(call: Call, content: () => Promise<AsyncIterable<Buffer> | undefined>): Promise<string> {
  await authorize(call, 'upload');
  const source = await content();
  if (!source) throw badArgument('Missing file part');
  return call.repository.uploads.keep(await call.spool.receive(source));
}
