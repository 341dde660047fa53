import { pidListPage, repositoryPage } from '../../../translators/fedora3/answers/html-pages.ts';
import { pidList, repositoryDescription, userDescription } from '../../../translators/fedora3/answers/repository.ts';
import { FedoraError } from '../../../translators/model/errors.ts';
import { loginRequired } from '../../access/policies/enforcement.ts';
import { describeRepository, upload as keepUpload } from '../../repository/administration/service.ts';
import { getNextPID } from '../../repository/objects/pids.ts';
import { type Answer, answer, plainText } from '../answer.ts';
import { filePart, isMultipart } from '../request/body.ts';
import type { Exchange } from '../route.ts';
import { type PageOrXml, pageOrXml } from './html-or-xml.ts';

export async function describe({ call, query }: Exchange): Promise<Answer> {
  const info = await describeRepository(call);
  if (query.flag('xml')) return answer('text/xml;charset=UTF-8', repositoryDescription(info));
  return answer('text/html;charset=UTF-8', repositoryPage(info));
}

export async function startPage({ call }: Exchange): Promise<Answer> {
  return answer('text/html', repositoryPage(await describeRepository(call)));
}

export async function user({ call }: Exchange): Promise<Answer> {
  if (!call.user) throw loginRequired();
  return answer('text/xml', userDescription(call.user.name, call.user.attributes));
}

export async function upload(exchange: Exchange): Promise<Answer> {
  const location = await keepUpload(exchange.call, async () => {
    if (!isMultipart(exchange))
      throw new FedoraError('unsupportedType', 'An upload must be multipart/form-data, with a part named file');
    return (await filePart(exchange, 'file')).content;
  });
  return plainText(location, 202);
}

export async function nextPID(exchange: Exchange, choose: PageOrXml = pageOrXml): Promise<Answer> {
  const { call, query } = exchange;
  const pids = await getNextPID(call, query.integer('numPIDs') ?? 1, query.word('namespace'));
  return choose(
    exchange,
    () => pidListPage(pids),
    () => pidList(pids),
  );
}
