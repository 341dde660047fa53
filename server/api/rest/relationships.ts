import { writeNTriples, writeRdfXml, writeTurtle } from '../../../translators/fedora3/answers/rdf-formats.ts';
import { badArgument } from '../../../translators/model/errors.ts';
import type { Triple } from '../../../translators/model/triple.ts';
import {
  addRelationship,
  getRelationships,
  purgeRelationship,
  type RelationshipArguments,
} from '../../repository/datastreams/relationships.ts';
import { type Answer, answer, plainText } from '../answer.ts';
import type { Exchange } from '../route.ts';
import { bareAnswer } from './html-or-xml.ts';

const FORMATS: readonly { names: readonly string[]; type: string; write: (triples: readonly Triple[]) => string }[] = [
  { names: ['xml', 'rdf/xml'], type: 'application/rdf+xml', write: writeRdfXml },
  { names: ['n-triples', 'ntriples'], type: 'text/plain', write: writeNTriples },
  { names: ['turtle'], type: 'application/x-turtle', write: writeTurtle },
];

function argumentsOf({ pid, query }: Exchange): RelationshipArguments {
  return {
    subject: query.word('subject') ?? pid,
    predicate: query.word('predicate'),
    object: query.text('object'),
    isLiteral: query.flag('isLiteral') ?? false,
    datatype: query.word('datatype'),
  };
}

export async function list({ call, pid, query }: Exchange): Promise<Answer> {
  const triples = await getRelationships(call, query.word('subject') ?? pid, query.word('predicate'));
  const name = query.word('format')?.toLowerCase() ?? 'xml';
  const format = FORMATS.find(({ names }) => names.includes(name));
  if (!format) throw badArgument(`The format "${name}" is not xml, n-triples or turtle`);
  return answer(format.type, format.write(triples));
}

export async function add(exchange: Exchange): Promise<Answer> {
  return bareAnswer(exchange, String(await addRelationship(exchange.call, argumentsOf(exchange))));
}

export async function purge(exchange: Exchange): Promise<Answer> {
  return plainText(String(await purgeRelationship(exchange.call, argumentsOf(exchange))));
}
