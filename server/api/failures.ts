// How each kind of failure is told over REST.
import { refusalReport } from '../../translators/fedora3/validation/report.ts';
import { type FailureKind, FedoraError } from '../../translators/model/errors.ts';
import { type Answer, answer, plainText } from './answer.ts';

const STATUSES: Record<FailureKind, number> = {
  badArgument: 400,
  invalidObject: 400,
  loginRequired: 401,
  denied: 401,
  notFound: 404,
  notAcceptable: 406,
  conflict: 409,
  unsupportedType: 415,
  badRange: 416,
  refused: 500,
  backendFailed: 502,
  unavailable: 503,
  backendTimeout: 504,
};

const HEADERS: Partial<Record<FailureKind, Record<string, string>>> = {
  loginRequired: { 'WWW-Authenticate': 'Basic realm="!!Fedora Repository Server"' },
  unavailable: { 'Retry-After': '5' },
};

/** Anything unforeseen is told only in the log, since its message may hold paths. */
export function toFedoraError(error: unknown): FedoraError {
  if (error instanceof FedoraError) return error;
  const { code = '', syscall } = (error ?? {}) as NodeJS.ErrnoException;
  if (code.startsWith('SQLITE_')) return new FedoraError('unavailable', `The catalog failed: ${code}`);
  if (code.startsWith('UND_ERR')) return new FedoraError('backendFailed', `An answer broke off: ${code}`);
  if (syscall) return new FedoraError('unavailable', `The proxy could not ${syscall}: ${code}`);
  return new FedoraError('refused', 'An unexpected error occurred. The log of the proxy has the details');
}

export function failureAnswer({ kind, message }: FedoraError): Answer {
  if (kind === 'invalidObject') return answer('text/xml', refusalReport(message), STATUSES[kind]);
  // Clients show only the first line.
  return plainText(message.replace(/[\r\n]+/g, ' '), STATUSES[kind], {
    'X-Content-Type-Options': 'nosniff',
    ...HEADERS[kind],
  });
}
