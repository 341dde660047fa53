// A content model's DS-COMPOSITE-MODEL: the datastreams that its objects must have.
import type { Version } from '../../model/object.ts';
import { attributeOf } from '../../xml/parser.ts';
import { childElements, childrenNamed, type Element } from '../../xml/tree.ts';
import { storedForm } from '../inline-xml.ts';

/** A schema's text, or where it is: at a URL, or at `$THIS$/` and the id of one of the model's datastreams. */
export type SchemaSource = { readonly text: string } | { readonly location: string };

export interface DatastreamRule {
  readonly id: string;
  readonly optional: boolean;
  readonly forms: readonly { readonly mimeType?: string; readonly formatUri?: string }[];
  readonly schemas: readonly SchemaSource[];
}

export const IN_MODEL = '$THIS$/';

function schemaSources(extension: Element): SchemaSource[] {
  const [reference] = childrenNamed(extension, 'reference');
  if (!reference) return childElements(extension).map((schema) => ({ text: storedForm(schema) }));
  const inModel = attributeOf(reference, 'type')?.toLowerCase() === 'datastream';
  return [{ location: (inModel ? IN_MODEL : '') + (attributeOf(reference, 'value') ?? '') }];
}

export function readCompositeModel(root: Element): DatastreamRule[] {
  return childrenNamed(root, 'dsTypeModel').map((rule) => ({
    id: attributeOf(rule, 'ID') ?? '',
    optional: ['true', '1'].includes(attributeOf(rule, 'optional') ?? ''),
    forms: childrenNamed(rule, 'form').map((form) => ({
      mimeType: attributeOf(form, 'MIME'),
      formatUri: attributeOf(form, 'FORMAT_URI'),
    })),
    schemas: childrenNamed(rule, 'extension')
      .filter((extension) => attributeOf(extension, 'name') === 'SCHEMA')
      .flatMap(schemaSources),
  }));
}

/** What is wrong with the datastream's presence or type, in Fedora 3's words. */
export function formProblem({ id, optional, forms }: DatastreamRule, model: string, version?: Version): string[] {
  if (!version) return optional ? [] : [`Datastream '${id}' is required by the content model '${model}'`];
  const fits = forms.some(
    ({ mimeType, formatUri }) =>
      (!mimeType || mimeType === version.mimeType) && (!formatUri || formatUri === version.formatUri),
  );
  if (fits || forms.length === 0) return [];
  return [`Datastream '${id}' is does not have the FORMAT_URI and MIME_TYPE attributes required by '${model}'`];
}
