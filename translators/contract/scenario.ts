// The format of a recording: requests, the answers that Fedora 3 gave, and how to compare them.
import { z } from 'zod';

const isPattern = (text: string): boolean => {
  try {
    return new RegExp(text) instanceof RegExp;
  } catch {
    return false;
  }
};

const headers = z.record(z.string(), z.string());
const names = z.array(z.string());
const pattern = z.string().refine(isPattern, 'it is not a regular expression');
const content = { body: z.string().optional(), base64: z.string().optional(), headers: headers.optional() };

const request = z.strictObject({
  method: z.string().regex(/^[A-Z]+$/),
  /** What follows `/fedora`. */
  path: z.string().startsWith('/'),
  /** `name:password`, a name whose password is given at the check, or null for a visitor. */
  user: z.string().nullable().optional(),
  ...content,
});

const answer = z.strictObject({
  status: z.int(),
  headers,
  body: z.string(),
  /** Of content's bytes as they came, before any placeholder was put in. */
  sha1: z.string().optional(),
});

const compare = z.strictObject({
  body: z.enum(['xml', 'json', 'exact', 'lines', 'none']).optional(),
  unordered: names.optional(),
  contains: names.optional(),
  mask: z.array(pattern).optional(),
  headers: names.optional(),
  skipHeaders: names.optional(),
});

const step = z.strictObject({
  name: z.string(),
  query: z.string().optional(),
  request,
  capture: z.record(z.string(), pattern).optional(),
  compare: compare.optional(),
  response: answer.optional(),
});

const originFile = z.strictObject({
  ...content,
  status: z.int().optional(),
  chunked: z.boolean().optional(),
  echo: z.boolean().optional(),
});

const scenario = z.strictObject({
  about: z.string().optional(),
  /** It only reads objects that were there before, so every date must match, however recent. */
  existing: z.boolean().optional(),
  /** Its answers had logins taken out and long content made a digest, so the same is done at the check. */
  redacted: z.boolean().optional(),
  /** Purged before and after. */
  pids: names.default([]),
  origin: z.record(z.string(), originFile).optional(),
  steps: z.array(step),
});

export type Request = z.infer<typeof request>;
export type Answer = z.infer<typeof answer>;
export type Compare = z.infer<typeof compare>;
export type Step = z.infer<typeof step>;
export type Scenario = z.infer<typeof scenario>;

export function toScenario(json: unknown): Scenario {
  const { data, error } = scenario.safeParse(json);
  if (data) return data;
  throw new Error(
    `it is not a recording: at ${error.issues[0]?.path.join('.') || 'the top'}, ${error.issues[0]?.message}`,
  );
}
