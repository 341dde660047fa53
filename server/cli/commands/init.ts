import { Command, Option } from 'commander';
import { variableOf } from '../../settings/options.ts';
import { STARTING_POINTS } from '../init/discovery.ts';
import { type InitOptions, init } from '../init/init.ts';
import { askAtTerminal } from '../init/questions.ts';
import { print } from '../print.ts';

const URL_OPTIONS = ['store', 'fedora3', 'events', 'messages'] as const;

const urlOption = (name: (typeof URL_OPTIONS)[number], description: string): Option =>
  new Option(`--${name} <url>`, description).env(variableOf(name));

export const initCommand: Command = new Command('init')
  .summary('write a config file and a systemd unit for your site')
  .description(
    'Looks at your FEDORA_HOME and your Fedora 6 or 4, writes a config file and a systemd unit, and prints the next commands. It changes neither server, and overwrites nothing.',
  )
  .addOption(new Option('--fedora-home <dir>', "Fedora 3's home folder, which is only read").env('FEDORA_HOME'))
  .addOption(urlOption('store', 'the REST URL of Fedora 6 or 4, as in http://localhost:8082/fcrepo/rest'))
  .option('--store-password-file <file>', "a file with the store's password, for when there is no terminal to ask at")
  .option('--store-ca <file>', 'certificates (PEM) to trust for the store')
  .addOption(
    new Option(
      '--from <where>',
      'where the content is now: in a running Fedora 3 server, in its files, or in the store',
    )
      .choices(STARTING_POINTS)
      .default('server'),
  )
  .addOption(urlOption('fedora3', "Fedora 3's URL (default: this machine, at the port in fedora.fcfg)"))
  .addOption(urlOption('events', "the store's message broker, as in stomp://localhost:61613"))
  .addOption(
    urlOption(
      'messages',
      'the broker that GSearch will listen to (default: that of --events, if Fedora 3 sent messages)',
    ),
  )
  .option('--port <number>', 'the port that the proxy will listen on (default: 8081, unless a Fedora has that)')
  .option(
    '--user <name>',
    "the account that the proxy will run as (default: for root, the owner of Fedora 3's data; else you)",
  )
  .option('--out <dir>', 'the folder for the two files', '/etc/fcrepo3-proxy')
  .action(async (options: InitOptions, command: Command) => {
    const exposed = URL_OPTIONS.find(
      (name) => command.getOptionValueSource(name) === 'cli' && URL.parse(options[name] ?? '')?.password,
    );
    if (exposed)
      throw new Error(
        `--${exposed} holds a password, which other users of this machine could see. Leave the password out, or put the URL in the variable ${variableOf(exposed)}.`,
      );
    for (const line of await init(options, askAtTerminal)) print(line);
  });
