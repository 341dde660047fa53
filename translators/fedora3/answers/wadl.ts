// The REST API in WADL, made from its OpenAPI description so that the two cannot differ.
import { buildDocument, type Tag, tag } from '../../xml/builder.ts';

interface Reference {
  readonly $ref?: string;
}

interface Parameter extends Reference {
  readonly name?: string;
  readonly in?: string;
  readonly required?: boolean;
  readonly schema?: Reference & { readonly type?: string; readonly default?: string | number | boolean };
}

interface Message extends Reference {
  readonly content?: object;
}

interface Operation {
  readonly operationId: string;
  readonly summary?: string;
  readonly parameters?: readonly Parameter[];
  readonly requestBody?: Message;
  readonly responses: Readonly<Record<string, Message>>;
}

const METHODS = ['get', 'post', 'put', 'delete'] as const;

type PathItem = Partial<Record<(typeof METHODS)[number], Operation>> & Pick<Operation, 'parameters'>;

export interface OpenApi {
  readonly paths: Readonly<Record<string, PathItem>>;
  readonly components: Readonly<Record<string, Readonly<Record<string, unknown>>>>;
}

const OBJECTS = '/fedora/objects';
const TYPES: Readonly<Record<string, string>> = { boolean: 'xs:boolean', integer: 'xs:int' };

export function writeWadl({ paths, components }: OpenApi, baseUrl: string): string {
  function resolved<T extends Reference>(given: T): T {
    const [, , kind = '', name = ''] = given.$ref?.split('/') ?? [];
    return (components[kind]?.[name] as T | undefined) ?? given;
  }
  const parameters = (all: readonly Parameter[], places: readonly string[]): Tag[] =>
    all
      .filter((parameter) => places.includes(parameter.in ?? ''))
      .map(({ name, in: place, required, schema = {} }) => {
        const { type = '', default: byDefault } = resolved(schema);
        const style = place === 'path' ? 'template' : place;
        return tag('param', {
          name,
          style,
          type: TYPES[type] ?? 'xs:string',
          default: byDefault,
          required,
          repeating: type === 'array' || undefined,
        });
      });
  const representations = (message: Message = {}): Tag[] =>
    Object.keys(resolved(message).content ?? {}).map((mediaType) => tag('representation', { mediaType }));
  const parametersOf = (...holders: (Pick<Operation, 'parameters'> | undefined)[]): Parameter[] =>
    holders.flatMap((holder) => holder?.parameters ?? []).map(resolved);

  function resource(path: string, item: PathItem): Tag {
    const methods = METHODS.flatMap((name) => {
      const operation = item[name];
      if (!operation) return [];
      return tag(
        'method',
        { name: name.toUpperCase(), id: operation.operationId },
        tag('doc', { title: operation.summary }),
        tag(
          'request',
          {},
          parameters(parametersOf(item, operation), ['query', 'header']),
          representations(operation.requestBody),
        ),
        Object.entries(operation.responses).map(([status, response]) =>
          tag('response', { status }, representations(response)),
        ),
      );
    });
    const templates = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => ({ name, in: 'path', required: true }));
    return tag('resource', { path: path.slice(OBJECTS.length + 1) || '/' }, parameters(templates, ['path']), methods);
  }

  const resources = Object.entries(paths).flatMap(([path, item]) =>
    path.startsWith(OBJECTS) ? resource(path, item) : [],
  );
  const namespaces = { xmlns: 'http://wadl.dev.java.net/2009/02', 'xmlns:xs': 'http://www.w3.org/2001/XMLSchema' };
  return buildDocument(tag('application', namespaces, tag('resources', { base: `${baseUrl}/objects/` }, resources)));
}
