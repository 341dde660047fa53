// API-M-LITE.
import { pidListPage } from '../../../translators/fedora3/pages.ts';
import { pidList } from '../../../translators/fedora3/repository-documents.ts';
import { getNextPID } from '../../repository/pids.ts';
import { upload as keepUpload } from '../../repository/service.ts';
import { type Answer, plainText } from '../answer.ts';
import { filePart } from '../body.ts';
import type { Exchange } from '../route.ts';
import { pageOrXml } from './conventions.ts';

export async function nextPID(exchange: Exchange): Promise<Answer> {
  const { call, query } = exchange;
  const pids = await getNextPID(call, query.integer('numPIDs') ?? 1, query.word('namespace'));
  return pageOrXml(
    exchange,
    () => pidListPage(pids),
    () => pidList(pids),
  );
}

export async function upload(exchange: Exchange): Promise<Answer> {
  const location = await keepUpload(exchange.call, async () => (await filePart(exchange, 'file')).content);
  return plainText(`${location}\n`, 201);
}
