// API-M-LITE.

import { upload as keepUpload } from '../../repository/administration/service.ts';
import { authorize } from '../../repository/authorize.ts';
import { type Answer, plainText } from '../answer.ts';
import { filePart } from '../request/body.ts';
import { nextPID as restNextPID } from '../rest/repository.ts';
import type { Exchange } from '../route.ts';
import { pageOrXml } from './conventions.ts';

export const nextPID = (exchange: Exchange): Promise<Answer> => restNextPID(exchange, pageOrXml);

/** Fedora's Java client asks here first, to learn whether it is sent on to HTTPS. */
export async function uploadHint({ call }: Exchange): Promise<Answer> {
  await authorize(call, 'describeRepository');
  return plainText('Send a multipart POST, with a part named file');
}

export async function upload(exchange: Exchange): Promise<Answer> {
  const location = await keepUpload(exchange.call, async () => (await filePart(exchange, 'file')).content);
  return plainText(`${location}\n`, 201);
}
