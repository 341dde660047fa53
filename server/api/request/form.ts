// Only the searches and the LITE URLs take their parameters in a body.
import { badArgument } from '../../../translators/model/errors.ts';
import type { Exchange } from '../route.ts';
import { readPayload, requestType } from './body.ts';
import type { Parameters } from './parameters.ts';

export const FORM_TYPE = 'application/x-www-form-urlencoded';
const MAX_BYTES = 2 * 1024 * 1024;

export const mediaTypeOf = (exchange: Exchange): string | undefined => requestType(exchange)?.split(';')[0];

export async function shortBody(exchange: Exchange): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of (await readPayload(exchange)).content ?? []) {
    size += chunk.length;
    if (size > MAX_BYTES) throw badArgument(`A form, a query or a list of PIDs may have at most ${MAX_BYTES} bytes`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Those of the URL, and then those of a form. */
export async function formParameters(exchange: Exchange): Promise<Parameters> {
  if (exchange.incoming.method !== 'POST' || mediaTypeOf(exchange) !== FORM_TYPE) return exchange.query;
  return exchange.query.with((await shortBody(exchange)).toString('latin1'));
}
