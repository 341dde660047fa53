// Writes docs/settings.md from the schema of the options.
import { z } from 'zod';
import { flagOf, OPTION_NAMES, type OptionName, optionsSchema, variableOf } from './options.ts';

const cell = (text: string): string => text.replaceAll('|', '\\|');
const code = (text: unknown): string => `\`${text}\``;

function row(name: OptionName): string {
  const schema: z.ZodType = optionsSchema.shape[name];
  const { value, description = '' } = schema.meta() ?? {};
  const { success, data } = schema.safeParse(undefined);
  const choices = z.toJSONSchema(schema, { unrepresentable: 'any' }).enum?.map(code).join(', ');
  const cells = [
    code(`${flagOf(name)} ${String(value).toUpperCase()}`.trim()),
    description.replace(/^./, (first) => first.toUpperCase()) + (choices ? ` (${choices})` : ''),
    success ? (data === undefined || data === '' ? '' : code(data)) : 'Required',
    code(variableOf(name)),
    name === 'config' ? '' : code(name),
  ];
  return `| ${cells.map(cell).join(' | ')} |`;
}

export const settingsPage = (): string => `<!-- Made from server/settings/options.ts by \`npm run docs:settings\`. -->
# Settings

\`serve\` and \`check\` take each setting as a flag, as an environment variable, or as a key in the JSON file that \`--config\`
names. A flag wins over a variable, that over the config file, and that over [\`--fedora-home\`](running.md#the-old-fedora_home).
Paths in the config file are relative to it. An empty variable counts as unset, and a switch is \`true\` or \`false\`.

Other users of the machine can see flags, so give passwords in variables or in the file.

| Flag | Meaning | Default | Variable | Key |
| --- | --- | --- | --- | --- |
${OPTION_NAMES.map(row).join('\n')}

The config file alone can hold [\`layouts\`](layouts.md) and [\`accounts\`](security.md#logins).
`;
