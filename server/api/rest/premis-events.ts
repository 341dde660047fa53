// An object's audit trail as PREMIS events.
import { writeTurtle } from '../../../translators/fedora3/answers/rdf-formats.ts';
import { writeJsonLd } from '../../../translators/ldp/json-ld.ts';
import { badArgument } from '../../../translators/model/errors.ts';
import { getEvents } from '../../repository/objects/export.ts';
import { type Answer, answer } from '../answer.ts';
import type { Exchange } from '../route.ts';

export async function events({ call, pid, query, incoming }: Exchange): Promise<Answer> {
  const triples = await getEvents(call, pid);
  const accepted = /turtle|json/.exec(incoming.headers.accept ?? '')?.[0];
  const format = query.word('format') ?? accepted ?? 'turtle';
  const headers = { Vary: 'Accept' };
  if (/^(text\/)?turtle$|^ttl$/i.test(format)) return answer('text/turtle', writeTurtle(triples), 200, headers);
  if (/^json(-?ld)?$|^application\/ld.json$/i.test(format))
    return answer('application/ld+json', writeJsonLd(triples), 200, headers);
  throw badArgument(`The format "${format}" is not turtle or jsonld`);
}
