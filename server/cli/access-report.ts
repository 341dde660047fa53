// What `check` says about the settings and policies that decide who may do what.
import { HTTP, isKnownAttribute } from '../../translators/xacml/attributes.ts';
import { designatorsOf } from '../../translators/xacml/designators.ts';
import type { Designator } from '../../translators/xacml/policy.ts';
import type { AccessSettings } from '../access/access-control.ts';
import { danglingLinkWarnings, loadPolicies } from '../access/policies/policy-files.ts';
import { settingLine } from '../settings/home-settings.ts';

export interface AccessReport {
  readonly lines: readonly string[];
  readonly damage: readonly string[];
  /** Whether `serve` would start. */
  readonly sound: boolean;
}

const OF_SERVER = ['serverIpAddress', 'serverFqdn', 'serverPort'].map((name) => HTTP + name);

const section = (title: string, lines: readonly string[]): string[] =>
  lines.length > 0 ? ['', title, ...lines.map((line) => `  ${line}`)] : [];

function remarkOn(designator: Designator, { enforcement }: AccessSettings): string | undefined {
  if (OF_SERVER.includes(designator.id)) return "which is now the proxy's own, and may differ from the old server's";
  if (isKnownAttribute(designator)) return undefined;
  return enforcement.hadOtherAttributes
    ? 'which the proxy cannot supply, so each call that the rule concerns is denied'
    : 'which has no value, in Fedora 3 or here';
}

export function accessReport(settings: AccessSettings): AccessReport {
  const { homeSettings } = settings;
  const policies = loadPolicies(settings.policies);
  const remarks = policies.flatMap((named) =>
    designatorsOf(named).flatMap((designator) => {
      const remark = remarkOn(designator, settings);
      return remark ? `${named.name} names ${designator.id}, ${remark}` : [];
    }),
  );
  const broken = policies.flatMap((named) =>
    'problem' in named ? `The policy ${named.name} cannot be read: ${named.problem}` : [],
  );
  return {
    lines: [
      ...section(
        'Who may do what, by the FEDORA_HOME',
        homeSettings.map((setting) => `${setting.outcome.padEnd(10)} ${settingLine(setting)}`),
      ),
      ...section('Attributes in policies', [...new Set(remarks)]),
    ],
    damage: [...broken, ...danglingLinkWarnings(settings.policies)],
    sound: homeSettings.every(({ outcome }) => outcome !== 'refused'),
  };
}
