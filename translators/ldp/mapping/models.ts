// Content models, which a layout may state as types or as the names of an application's classes.
import { isPid, pidOfUri } from '../../model/identifiers.ts';
import { isLiteral, isUri } from '../../model/triple.ts';
import { HAS_MODEL, RDF_TYPE } from '../../model/vocabulary.ts';
import type { Statement } from '../graph.ts';
import { isClassName, type Layout } from '../layouts/layout.ts';

/** The PID of the model that a statement about an object gives, if it gives one. */
export function modelOf({ models, modelNamespace }: Layout, { predicate, object }: Statement): string | undefined {
  const listed = (key: string): string | undefined => (Object.hasOwn(models, key) ? models[key] : undefined);
  if (predicate === RDF_TYPE && isUri(object)) {
    // The Islandora mapping may use a model's own URI as the type.
    const own = Object.keys(models).length > 0 && /^info:fedora\/[^/]+cmodel$/i.test(object.uri);
    return listed(object.uri) ?? (own ? pidOfUri(object.uri) : undefined);
  }
  if (predicate !== HAS_MODEL) return undefined;
  if (isUri(object)) return pidOfUri(object.uri);
  if (!isLiteral(object)) return undefined;
  return (
    listed(object.text) ?? (modelNamespace && [`${modelNamespace}:${object.text.replaceAll('::', '_')}`].find(isPid))
  );
}

/** How the layout's own applications state this model. `plain` is how Fedora 3 does. */
export function modelStatements({ models, modelNamespace }: Layout, model: string, plain: Statement): Statement[] {
  const keys = Object.keys(models).filter((key) => models[key] === model);
  const type = keys.find((key) => !isClassName(key));
  const [namespace, name = ''] = model.split(':');
  const className = keys.find(isClassName) ?? (namespace === modelNamespace ? name.replaceAll('_', '::') : '');
  const stated = className ? { predicate: HAS_MODEL, object: { text: className } } : plain;
  return type ? [stated, { predicate: RDF_TYPE, object: { uri: type } }] : [stated];
}
