// The URL that fedora-reload-policies.sh and fedora-modify-control-group.sh call.

import {
  type Conversion,
  controlPage,
  conversionLog,
  convertedVersions,
} from '../../../translators/fedora3/answers/server-control.ts';
import { badArgument, refused } from '../../../translators/model/errors.ts';
import { toPid } from '../../../translators/model/identifiers.ts';
import { getServerStatus, reloadPolicies } from '../../repository/administration/administration.ts';
import { authorize } from '../../repository/authorize.ts';
import { modifyDatastreamControlGroup } from '../../repository/datastreams/control-group.ts';
import { DatastreamNotFound } from '../../repository/datastreams/reads.ts';
import { type Answer, answer } from '../answer.ts';
import { liteFailureAnswer, toFedoraError } from '../error-answers.ts';
import type { Parameters } from '../request/parameters.ts';
import type { Exchange } from '../route.ts';

function yesOrNo(query: Parameters, name: string): boolean {
  const word = query.word(name) ?? 'no';
  if (!/^(true|false|yes|no)$/i.test(word)) throw refused(`${name} must be true or false, and is "${word}"`);
  return /^[ty]/i.test(word);
}

function listOf(query: Parameters, name: string): string[] {
  const items = query.text(name)?.split(',').filter(Boolean) ?? [];
  if (items.length === 0) throw refused(`The parameter ${name} is required`);
  return items;
}

/** Each datastream is a write of its own. One that fails stops no other, but the answer is then no success. */
async function modifyControlGroups({ call, query, trace, incoming }: Exchange): Promise<Answer> {
  await authorize(call, 'reloadPolicies');
  if (incoming.method === 'HEAD') throw badArgument('A HEAD request changes nothing. Use GET');
  if (query.text('pid')?.startsWith('file:'))
    throw refused('The proxy reads no list of PIDs from a file. Give the PIDs, separated by commas');
  const [pids, ids] = [listOf(query, 'pid').map(toPid), listOf(query, 'dsID')];
  const group = query.word('controlGroup');
  if (group !== 'M') throw refused(`controlGroup must be M, and is "${group ?? ''}"`);
  const rewriting = {
    addXMLHeader: yesOrNo(query, 'addXMLHeader'),
    reformat: yesOrNo(query, 'reformat'),
    setMIMETypeCharset: yesOrNo(query, 'setMIMETypeCharset'),
  };
  trace.expectWrite();
  const conversions: Conversion[] = [];
  for (const pid of pids) {
    for (const id of ids) {
      const converting = modifyDatastreamControlGroup(call, pid, id, rewriting);
      if (pids.length * ids.length === 1) return answer('text/xml;charset=UTF-8', convertedVersions(await converting));
      try {
        conversions.push({ pid, id, dates: await converting });
      } catch (error) {
        const failure = error instanceof DatastreamNotFound ? undefined : toFedoraError(error);
        trace.failure ??= failure;
        if (failure && failure !== error) trace.error = error;
        conversions.push({ pid, id, problem: failure?.message });
      }
    }
  }
  const status = trace.failure ? liteFailureAnswer(trace.failure).status : 200;
  return answer('text/plain;charset=UTF-8', conversionLog(conversions), status);
}

export async function serverControl(exchange: Exchange): Promise<Answer> {
  const action = exchange.query.word('action');
  if (action === 'modifyDatastreamControlGroup') return modifyControlGroups(exchange);
  if (action === 'status') await getServerStatus(exchange.call);
  else if (action === 'reloadPolicies') await reloadPolicies(exchange.call);
  else throw badArgument('action must be status, reloadPolicies or modifyDatastreamControlGroup');
  return answer(
    'text/html;charset=UTF8',
    controlPage(action === 'status' ? 'The server is running.' : 'The policies were read again.'),
  );
}
