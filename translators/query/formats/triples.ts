// The formats of triples at /risearch.
import { writeNTriples, writeRdfXmlPieces, writeTurtlePieces } from '../../fedora3/answers/rdf-formats.ts';
import { isUri, type Term, type Triple } from '../../model/triple.ts';
import { lexicalForm } from '../terms.ts';
import { type Format, format, type Row } from './format.ts';
import { jsonResults } from './tuples.ts';

function tripleOf(row: Row): Triple {
  const [subject, predicate, object] = row as [Term, Term, Term];
  return { subject: lexicalForm(subject), predicate: lexicalForm(predicate), object };
}

const LONGEST_RUN = 1000;

/** Gathers neighbouring triples that share a subject. */
function* runsOf(rows: Iterable<Row>): Generator<[string, Triple[]]> {
  let run: Triple[] = [];
  for (const row of rows) {
    const triple = tripleOf(row);
    if (run[0] && (run[0].subject !== triple.subject || run.length === LONGEST_RUN)) {
      yield [run[0].subject, run];
      run = [];
    }
    run.push(triple);
  }
  if (run[0]) yield [run[0].subject, run];
}

function jsonTriple(row: Row): string {
  const { subject, predicate, object } = tripleOf(row);
  const [s, p, value] = [subject, predicate, lexicalForm(object)].map((text) => JSON.stringify(text));
  // Fedora 3 leaves the datatype empty.
  const cell = isUri(object) ? `"type":"uri", "value":${value}` : `"type":"literal", "value":${value}, "datatype":""`;
  return `{${s} : {${p} : [ {${cell}} ] } }\n`;
}

export const N_TRIPLES: Format = format('text/plain', { row: (row) => writeNTriples([tripleOf(row)]) });
export const TURTLE: Format = {
  mediaType: 'application/x-turtle',
  write: (_, rows) => writeTurtlePieces(runsOf(rows)),
};
export const RDF_XML: Format = {
  mediaType: 'application/rdf+xml',
  write: (_, rows) => writeRdfXmlPieces(runsOf(rows)),
};

export const TRIPLE_FORMATS: Readonly<Record<string, Format>> = {
  Turtle: TURTLE,
  'N-Triples': N_TRIPLES,
  'Notation 3': { ...TURTLE, mediaType: 'text/rdf+n3' },
  'RDF/XML': RDF_XML,
  json: jsonResults(jsonTriple),
};
