import { createReadStream } from 'node:fs';
import type { SoapArguments } from '../../../translators/fedora3/soap/request.ts';
import type { SoapValue } from '../../../translators/fedora3/soap/response.ts';
import type { Bytes } from '../../../translators/model/content.ts';
import { toPid } from '../../../translators/model/identifiers.ts';
import type { Call } from '../../repository/call.ts';

/** Gives the value of the one field that its operation answers with. */
export type Handler = (call: Call, args: SoapArguments) => Promise<SoapValue>;

export const pidOf = (args: SoapArguments): string => toPid(args.required('pid'));

/** Empty content counts as none. */
export const spooled = (bytes: Bytes | undefined): AsyncIterable<Buffer> | undefined =>
  bytes?.file && bytes.size > 0 ? createReadStream(bytes.file) : undefined;
