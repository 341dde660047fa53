// The formats of ingest and export.
import { type FailureKind, FedoraError } from '../../model/errors.ts';
import { FOXML_1_1 } from '../../model/vocabulary.ts';

export interface Format {
  readonly family: 'FOXML' | 'METS' | 'Atom' | 'ATOMZip';
  readonly version: '1.0' | '1.1';
}

const SYSTEM = 'info:fedora/fedora-system:';

const FORMATS = new Map<string, Format>([
  [FOXML_1_1, { family: 'FOXML', version: '1.1' }],
  [`${SYSTEM}FOXML-1.0`, { family: 'FOXML', version: '1.0' }],
  ['foxml1.0', { family: 'FOXML', version: '1.0' }],
  [`${SYSTEM}METSFedoraExt-1.1`, { family: 'METS', version: '1.1' }],
  [`${SYSTEM}METSFedoraExt-1.0`, { family: 'METS', version: '1.0' }],
  ['metslikefedora1', { family: 'METS', version: '1.0' }],
  [`${SYSTEM}ATOM-1.1`, { family: 'Atom', version: '1.1' }],
  [`${SYSTEM}ATOMZip-1.1`, { family: 'ATOMZip', version: '1.1' }],
]);

/** `kind` is how the operation fails for an unknown name. */
export function parseFormat(name: string | undefined, kind: FailureKind): Format {
  const format = FORMATS.get(!name || name.toLowerCase() === 'default' ? FOXML_1_1 : name);
  if (!format) throw new FedoraError(kind, `The format "${name}" is not known. Use one such as ${FOXML_1_1}`);
  return format;
}
