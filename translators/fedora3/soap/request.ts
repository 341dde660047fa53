// Reads a SOAP request. Its content goes to a sink, or is an MTOM attachment that is already in one.
import type { Bytes } from '../../model/content.ts';
import { type Instant, parseDateArgument } from '../../model/dates.ts';
import { badArgument, type FedoraError } from '../../model/errors.ts';
import { NS } from '../../model/vocabulary.ts';
import { XmlDecoder } from '../../xml/decode.ts';
import { attributeOf } from '../../xml/parser.ts';
import { type ByteSink, type ByteSource, type Grammar, parseStream } from '../../xml/stream.ts';
import { childElements, childrenNamed, type Element, textContent } from '../../xml/tree.ts';
import { ENVELOPE, type Endpoint, type Field, TYPES, XOP } from './contract.ts';

/** A request is read before the access check. All that can be large in it is content. */
const LIMITS = { characters: 2 * 1024 * 1024, nodes: 2000 };

const invalid = (problem: string): FedoraError => badArgument(`The SOAP request is not valid: ${problem}`);
const isNil = (element: Element): boolean => ['true', '1'].includes(attributeOf(element, 'nil', NS.xsi) ?? '');

/** The children of an operation or of one of its arguments. One that is nil counts as omitted. */
export class SoapArguments {
  readonly #element: Element;
  readonly #bytesOf: (element: Element) => Bytes | undefined;

  constructor(element: Element, bytesOf: (element: Element) => Bytes | undefined) {
    this.#element = element;
    this.#bytesOf = bytesOf;
  }

  #named(name: string): Element[] {
    return childrenNamed(this.#element, name).filter((element) => !isNil(element));
  }

  groups(name: string): SoapArguments[] {
    return this.#named(name).map((element) => new SoapArguments(element, this.#bytesOf));
  }

  group(name: string): SoapArguments | undefined {
    return this.groups(name)[0];
  }

  /** For an argument whose empty value means "clear it". */
  text(name: string): string | undefined {
    return this.#named(name).map(textContent)[0];
  }

  /** For an argument whose empty value means that it is absent. */
  word(name: string): string | undefined {
    return this.text(name) || undefined;
  }

  required(name: string): string {
    const word = this.word(name);
    if (word === undefined) throw invalid(`${this.#element.local} needs ${name}`);
    return word;
  }

  flag(name: string): boolean {
    return ['true', '1'].includes(this.text(name)?.trim() ?? '');
  }

  count(name: string): number | undefined {
    const word = this.word(name)?.trim();
    if (word !== undefined && !/^\+?\d+$/.test(word)) throw invalid(`${name} must be a whole number`);
    return word === undefined ? undefined : Number(word);
  }

  date(name: string): Instant | undefined {
    return parseDateArgument(this.text(name));
  }

  items(name: string): string[] | undefined {
    return this.#named(name).map((list) => childrenNamed(list, 'item').map(textContent))[0];
  }

  bytes(name: string): Bytes | undefined {
    return this.#named(name).map(this.#bytesOf)[0];
  }
}

function grammarOf({ operations, namespace, api }: Endpoint): Grammar {
  const members = new Map<Element | undefined, readonly Field[]>();
  return {
    invalid,
    limits: LIMITS,
    enter(element, ancestors) {
      const { local, uri } = element;
      if (ancestors.length === 0 && (local !== 'Envelope' || uri !== ENVELOPE))
        throw invalid('it is no SOAP 1.1 envelope');
      if (ancestors.length < 2) return local === 'Envelope' || local === 'Body' ? 'elements' : 'xml';
      if (ancestors.length === 2) {
        const input = uri === namespace ? operations.get(local)?.input : undefined;
        if (!input) throw invalid(`{${uri}}${local} is not an operation of ${api}`);
        members.set(element, input);
        return 'elements';
      }
      if (uri === XOP) return 'elements';
      const field = members.get(ancestors.at(-1))?.find(({ name }) => name === local);
      if (!field) throw invalid(`${ancestors.at(-1)?.local} has no argument ${local}`);
      members.set(element, TYPES.get(field.type) ?? []);
      return field.type === 'base64Binary' ? 'base64' : 'value';
    },
  };
}

export interface SoapRequest {
  readonly operation: string;
  readonly args: SoapArguments;
}

/** `attachments` are by Content-ID. `charset` is that of the envelope's Content-Type. */
export async function readSoapRequest(
  endpoint: Endpoint,
  source: ByteSource,
  attachments: ReadonlyMap<string, Bytes>,
  newSink: () => ByteSink,
  charset?: string,
): Promise<SoapRequest> {
  const decoder = new XmlDecoder("name its encoding as the Content-Type's charset", charset);
  const { root, binaries } = await parseStream(source, grammarOf(endpoint), newSink, decoder);
  const [call] = childrenNamed(root, 'Body').flatMap(childElements);
  if (!call) throw invalid('it names no operation');
  const bytesOf = (element: Element): Bytes | undefined => {
    const [include] = childElements(element);
    if (!include) return binaries.get(element);
    const href = attributeOf(include, 'href') ?? '';
    const id = href.replace(/^cid:/, '');
    const unescaped = id.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
    const attached = attachments.get(id) ?? attachments.get(unescaped);
    if (!attached) throw invalid(`the attachment ${href} is missing`);
    return attached;
  };
  return { operation: call.local, args: new SoapArguments(call, bytesOf) };
}
