// Whatever goes wrong in a store is a failure of the backend, and never the absence of an object.

import { FedoraError } from '../../translators/model/errors.ts';
export class StoreError extends FedoraError {
  /** The store's status, if it gave one. 200 stands for an answer that broke off or made no sense. */
  readonly status: number | undefined;

  constructor(message: string, status?: number, cause?: unknown) {
    const timedOut = /TIMEOUT/.test(String((cause as { code?: string } | undefined)?.code));
    super(timedOut ? 'backendTimeout' : 'backendFailed', message, { cause });
    this.status = timedOut ? undefined : status;
  }
}

/** A server answers, but not as the repository that the settings name. Trying again will not help. */
export class WrongRepository extends FedoraError {
  constructor(message: string) {
    super('backendFailed', message);
  }
}

/** The binary holds other bytes than the record says: it was written to since, or is damaged. */
export class UnexpectedContent extends StoreError {
  constructor(path: string) {
    super(`The store does not hold the expected bytes at ${path}`, 200);
  }
}
