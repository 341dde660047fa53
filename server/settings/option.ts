// How an option is declared, and the kinds of value that several options share.
import { z } from 'zod';
import { isRange } from '../access/addresses.ts';

export const httpUrl = z.url({
  protocol: /^https?$/,
  error: (issue) =>
    issue.input === undefined ? 'is required' : 'must be an http or https URL, with http:// or https:// in front',
});
export const postgresUrl = z.url({
  protocol: /^postgres(ql)?$/,
  error: 'must be postgres://NAME:PASSWORD@HOST:PORT/DATABASE',
});
export const stompUrl = z.url({
  protocol: /^stomp(\+ssl|s)?$/,
  hostname: /./,
  error: 'must be stomp://HOST:PORT or stomp+ssl://HOST:PORT',
});
export const text = z.string().min(1);
export const number = (schema: z.ZodNumber) =>
  z.preprocess((value) => (typeof value === 'string' && value.trim() ? Number(value) : value), schema);
export const ranges = z.string().refine(
  (list) =>
    list
      .split(/[\s,]+/)
      .filter(Boolean)
      .every(isRange),
  'must be IP addresses or CIDR ranges',
);
export const yesOrNo = z.preprocess(
  (value) => (typeof value === 'boolean' ? String(value) : value),
  z.stringbool({ error: 'must be true or false' }),
);

/** `value` names what the flag takes, and is empty for a switch. */
export function option<T extends z.ZodType>(value: string, description: string, schema: T): T {
  return schema.meta({ value, description });
}
