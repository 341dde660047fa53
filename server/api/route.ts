import type { Logger } from 'pino';
import type { FedoraError } from '../../translators/model/errors.ts';
import type { Backend } from '../backend.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { Cutover } from '../cutover/cutover.ts';
import type { RunningJobs } from '../cutover/running-jobs.ts';
import type { Monitor } from '../monitoring/monitor.ts';
import type { Call } from '../repository/call.ts';
import type { Answer } from './answer.ts';
import type { Shadow } from './pass-through/shadow.ts';
import type { Message } from './request/body.ts';
import type { Parameters } from './request/parameters.ts';
import type { Trace } from './request-log.ts';

/** What a handler may need besides the repository. */
export interface Services {
  readonly monitor: Monitor;
  readonly backend: Backend;
  /** Only while there is a Fedora 3. */
  readonly cutover?: Cutover;
  readonly catalog: Catalog;
  readonly jobs: RunningJobs;
  readonly log: Logger;
  readonly shadow?: Shadow;
}

/** One request, as a handler gets it. */
export interface Exchange extends Message {
  readonly call: Call;
  readonly trace: Trace;
  readonly services: Services;
  readonly query: Parameters;
  /** From the path, decoded. They are empty where the route has none. */
  readonly pid: string;
  readonly dsID: string;
  readonly dateTime: string;
  readonly sDef: string;
  readonly method: string;
  readonly file: string;
}

export interface Route {
  /** Its operationId in the OpenAPI description. */
  readonly operation: string;
  readonly method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  /** As in the OpenAPI description. The context path takes the place of `/fedora`. */
  readonly path: string;
  /** What policies are told of the call, if it is not `rest`. */
  readonly protocol?: 'soap';
  /** Whether a visitor is asked to log in before anything else is looked at. */
  readonly login: boolean;
  /** The parameters whose names may be in any letter case. */
  readonly anyCase?: readonly string[];
  readonly handle: (exchange: Exchange) => Promise<Answer>;
  /** How it tells a failure, if not as REST does. A challenge is the same everywhere. */
  readonly fault?: (failure: FedoraError) => Answer;
}
