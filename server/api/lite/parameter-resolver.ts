// Turns the form on a list of methods into the URL that calls the method.

import { refused } from '../../../translators/model/errors.ts';
import { looksLikePid } from '../../../translators/model/identifiers.ts';
import { authorize } from '../../repository/authorize.ts';
import { type Answer, answer } from '../answer.ts';
import type { Exchange } from '../route.ts';

const REQUIRED = ['PID', 'sDefPID', 'methodName'];

const segment = (text: string): string => encodeURIComponent(text).replaceAll('%3A', ':');

export async function resolveMethodForm({ call, query }: Exchange): Promise<Answer> {
  const missing = REQUIRED.filter((name) => !query.word(name));
  if (missing.length > 0) throw refused(`The form lacks ${missing.join(' and ')}`);
  const parts = REQUIRED.map((name) => query.word(name) ?? '');
  // Whoever was shown the form has passed this check. The method makes its own.
  await authorize(call, 'listMethods', parts.slice(0, 1).find(looksLikePid));
  const date = query.text('asOfDateTime')?.trim();
  if (date && date.toLowerCase() !== 'null') parts.push(date);
  const parameters = query.firstValues(...REQUIRED, 'asOfDateTime', 'Submit');
  const end = parameters.size > 0 ? `?${new URLSearchParams([...parameters])}` : '/';
  return answer('text/html;charset=UTF-8', '', 302, {
    Location: `${call.baseUrl}/get/${parts.map(segment).join('/')}${end}`,
  });
}
