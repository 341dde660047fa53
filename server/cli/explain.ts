// For `check --explain`: which policy and rule decide a call.
import { pino } from 'pino';
import { allAccounts, openAccessControl } from '../access/access-control.ts';
import { plainAddress } from '../access/addresses.ts';
import { type User, userWith, withRolesFrom } from '../access/logins/users.ts';
import { type Action, APIS } from '../access/policies/actions.ts';
import { loadSystemObjects } from '../repository/objects/system-objects.ts';
import type { Settings } from '../settings/settings.ts';
import type { Survey } from '../stores/ldp/survey.ts';

export interface Explain {
  readonly explain: string;
  readonly action: string;
  readonly address: string;
  readonly datastream?: string;
  readonly user?: string;
  readonly roles?: string;
}

function userOf({ user, roles }: Explain, settings: Settings): User | undefined {
  if (roles !== undefined)
    return userWith(user ?? 'someone', { fedoraRole: roles.split(',').map((role) => role.trim()) });
  const account = allAccounts(settings.access).find(({ name }) => name === user);
  if (user !== undefined && !account)
    throw new Error(`No account is named ${user}. For a Drupal or LDAP user, give --roles too`);
  return (
    account && withRolesFrom({ name: account.name, attributes: account.attributes }, settings.access.roleAttributes)
  );
}

export async function explainLines(asked: Explain, settings: Settings, survey: Survey): Promise<string[]> {
  const { explain: pid, action, datastream: datastreamId } = asked;
  if (!Object.hasOwn(APIS, action)) throw new Error(`--action must be one of ${Object.keys(APIS).join(', ')}`);
  const user = userOf(asked, settings);
  const record = (await loadSystemObjects()).get(pid) ?? (await survey.find(pid));
  const control = openAccessControl(
    settings.access,
    () => `http://127.0.0.1:${settings.port}${settings.repository.contextPath}`,
    pino({ level: 'silent' }),
  );
  const origin = {
    address: plainAddress(asked.address),
    method: 'GET',
    scheme: 'http',
    protocol: 'rest',
    httpVersion: '1.1',
    serverAddress: plainAddress(settings.host),
    serverPort: settings.port,
  } as const;
  const { answer, why } = await control.access
    .decide({ user, origin, action: action as Action, pid, datastreamId }, record)
    .finally(control.close);
  return [
    ...(record ? [] : [`${pid} was not found, so only the repository's policies count.`]),
    `${action} on ${[pid, datastreamId ?? []].flat().join('/')} by ${user?.name ?? 'a visitor'} is ${answer === 'permit' ? 'permitted' : 'denied'}: ${why}`,
  ];
}
