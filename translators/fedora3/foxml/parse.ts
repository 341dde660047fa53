// Streams FOXML into a checked tree, with each binaryContent decoded into a sink.
import { FedoraError } from '../../model/errors.ts';
import { type ByteSink, type ByteSource, type Grammar, parseStream, type StreamedDocument } from '../../xml/stream.ts';
import { childElements } from '../../xml/tree.ts';
import { childrenProblem, type FoxmlVersion, tagProblem } from './schema.ts';

export const invalidFoxml = (problem: string, line?: number): FedoraError =>
  new FedoraError('invalidObject', `The FOXML is not valid: ${problem}${line ? ` (line ${line})` : ''}`);

const isOpaque = (local: string): boolean => local === 'xmlContent' || local === 'disseminator';

const grammarOf = (version: FoxmlVersion): Grammar => ({
  invalid: invalidFoxml,
  enter(element, ancestors) {
    const problem =
      ancestors.length === 0 && element.local !== 'digitalObject'
        ? `the root is ${element.name} and must be foxml:digitalObject`
        : tagProblem(element, version);
    if (problem) throw invalidFoxml(problem, element.line);
    return isOpaque(element.local) ? 'xml' : element.local === 'binaryContent' ? 'base64' : 'elements';
  },
  leave(element) {
    const children = childElements(element).map(({ local }) => local);
    const problem = isOpaque(element.local)
      ? children.length === 0 && `${element.local} is empty`
      : childrenProblem(element.local, children, version);
    if (problem) throw invalidFoxml(problem, element.line);
  },
});

export const parseFoxml = (
  source: ByteSource,
  newSink: () => ByteSink,
  version: FoxmlVersion,
): Promise<StreamedDocument> => parseStream(source, grammarOf(version), newSink);
