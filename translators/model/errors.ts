/** What went wrong, in terms that each interface turns into its own status or fault. */
export type FailureKind =
  | 'badArgument'
  | 'invalidObject' // a document that breaks the FOXML schema or its rules
  | 'refused' // understood, but against one of Fedora 3's rules
  | 'notFound'
  | 'conflict'
  | 'notAcceptable'
  | 'unsupportedType'
  | 'badRange'
  | 'loginRequired'
  | 'denied'
  | 'backendFailed'
  | 'unavailable'
  | 'backendTimeout';

export class FedoraError extends Error {
  readonly kind: FailureKind;

  constructor(kind: FailureKind, message: string, options?: ErrorOptions) {
    super(message, options);
    this.kind = kind;
  }
}

export const badArgument = (message: string): FedoraError => new FedoraError('badArgument', message);
export const refused = (message: string): FedoraError => new FedoraError('refused', message);
export const notFound = (message: string): FedoraError => new FedoraError('notFound', message);

export const isTimeout = (error: unknown): boolean => error instanceof FedoraError && error.kind === 'backendTimeout';

/** The request was not at fault, and a write may have been made all the same. */
export const isServerFailure = ({ kind }: FedoraError): boolean =>
  kind === 'backendFailed' || kind === 'backendTimeout' || kind === 'unavailable';

/** A connection that every address of a host refused has only a code. */
export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message || ((error as NodeJS.ErrnoException).code ?? error.name) : String(error);

export const readOnlyRefusal = (): FedoraError =>
  new FedoraError(
    'unavailable',
    'The repository is read-only for now: its proxy runs with --read-only. Nothing was changed',
  );
