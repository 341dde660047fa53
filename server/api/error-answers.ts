// How each kind of failure is told over REST and at the LITE URLs.
import { STATUS_CODES } from 'node:http';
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

/** Clients show only the first line. */
const oneLine = (kind: FailureKind, text: string, status: number): Answer =>
  plainText(text.replace(/[\r\n]+/g, ' '), status, { 'X-Content-Type-Options': 'nosniff', ...HEADERS[kind] });

/** For the URLs at which Fedora 3 has an error page. Clients read the status from its title, and a denial is 403. */
export function liteFailureAnswer({ kind, message }: FedoraError): Answer {
  const status = kind === 'denied' ? 403 : STATUSES[kind];
  return oneLine(kind, `Fedora: ${status} ${STATUS_CODES[status]}: ${message}`, status);
}

export function failureAnswer(failure: FedoraError): Answer {
  const { kind, message } = failure;
  if (kind === 'invalidObject') return answer('text/xml', refusalReport(message), STATUSES[kind]);
  return kind === 'loginRequired' ? liteFailureAnswer(failure) : oneLine(kind, message, STATUSES[kind]);
}

/** For the search interfaces, which word their own errors but leave a denial to that page. */
export const searchFailureAnswer = (failure: FedoraError): Answer =>
  failure.kind === 'denied' ? liteFailureAnswer(failure) : failureAnswer(failure);
