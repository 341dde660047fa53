// What becomes of each setting of the FEDORA_HOME, given the options.
import type { HomeSetting } from '../access/access-control.ts';
import type { Finding } from './fedora-home/findings.ts';
import { flagOf, type Options } from './options.ts';

const UNREACHABLE =
  'The proxy has no way to be reached over HTTPS. Give --tls-cert and --tls-key, or name the web server that has the certificate in --trusted-proxies, or give --require-https never';

function settle(
  { ignoredBy, replacedBy, ...found }: Finding,
  options: Options,
  ignored: readonly string[],
): HomeSetting {
  const overridden = (by: string): HomeSetting => ({ ...found, outcome: 'overridden', note: `${by} overrides it` });
  if (replacedBy && options[replacedBy]) return overridden(`${flagOf(replacedBy)} ${options[replacedBy]}`);
  if (ignoredBy && ignored.includes(ignoredBy)) return overridden(`--ignore-settings ${ignoredBy}`);
  if (found.outcome === 'refused') {
    const flags = [replacedBy && flagOf(replacedBy), ignoredBy && `--ignore-settings ${ignoredBy}`].filter(Boolean);
    return { ...found, note: `${found.note}. To start all the same, give ${flags.join(' or ')}` };
  }
  const hasHttps = options.tlsCert || options.trustedProxies.trim();
  return replacedBy === 'requireHttps' && !hasHttps ? { ...found, outcome: 'refused', note: UNREACHABLE } : found;
}

export const settingLine = ({ file, setting, note }: HomeSetting): string => `${file}: ${setting}. ${note}.`;

export function homeSettings(
  findings: readonly Finding[],
  options: Options,
  ignored: readonly string[],
): HomeSetting[] {
  const settings = findings.map((finding) => settle(finding, options, ignored));
  return [...new Map(settings.map((setting) => [settingLine(setting), setting])).values()];
}

/** The proxy must never be more open than the old server without being told to. */
export function refuseUnhonoured(settings: readonly HomeSetting[]): void {
  const lines = settings.filter(({ outcome }) => outcome === 'refused').map(settingLine);
  if (lines.length > 0)
    throw new Error(['The FEDORA_HOME has settings that the proxy cannot honour.', ...lines].join('\n'));
}
