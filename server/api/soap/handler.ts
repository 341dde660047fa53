import { createReadStream } from 'node:fs';
import type { SoapArguments } from '../../../translators/fedora3/soap/request.ts';
import type { SoapValue } from '../../../translators/fedora3/soap/response.ts';
import type { Bytes } from '../../../translators/model/content.ts';
import { notFound } from '../../../translators/model/errors.ts';
import { looksLikePid } from '../../../translators/model/identifiers.ts';
import type { Call } from '../../repository/call.ts';

/** Gives the value of the one field that its operation answers with. */
export type Handler = (call: Call, args: SoapArguments) => Promise<SoapValue>;

export function pidOf(args: SoapArguments): string {
  const pid = args.required('pid').replace(/%[\da-f]{2}/gi, (escaped) => escaped.toUpperCase());
  if (!looksLikePid(pid)) throw notFound(`"${pid}" is not a PID`);
  return pid;
}

/** Empty content counts as none. */
export const spooled = (bytes: Bytes | undefined): AsyncIterable<Buffer> | undefined =>
  bytes?.file && bytes.size > 0 ? createReadStream(bytes.file) : undefined;
