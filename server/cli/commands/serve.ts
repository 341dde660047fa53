import { setFlagsFromString } from 'node:v8';
import { Command } from 'commander';
import { pino } from 'pino';
import { startProxy } from '../../proxy.ts';
import { refuseUnhonoured } from '../../settings/home-settings.ts';
import { addOptions } from '../../settings/options.ts';
import { loadSettings } from '../../settings/settings.ts';
import { ROOT_HINT } from '../advice.ts';
import { stopRequested } from '../signals.ts';

export const serveCommand: Command = addOptions(new Command('serve'))
  .summary('run the proxy')
  .description(
    'Runs the proxy, which answers as Fedora 3.8.1 does and keeps the content in the store, a Fedora 6 or 4. Ctrl-C stops it once the running writes have ended.',
  )
  .action(async (flags: Record<string, unknown>) => {
    // On a machine with much memory, V8 would let garbage grow to three times what is alive.
    setFlagsFromString('--heap-growing-percent=25');
    const settings = loadSettings(flags, process.env);
    refuseUnhonoured(settings.access.homeSettings);
    const log = pino({
      level: settings.logLevel,
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
    });
    for (const warning of settings.warnings) log.warn(warning);
    const { mode } = settings.access.enforcement;
    if (mode !== 'enforce-policies') log.warn(`No policy is asked, since the enforce mode is ${mode}`);
    const proxy = await startProxy(settings, log);
    void proxy.monitor.health().then(({ fedora4 }) => {
      if (fedora4.state === 'down') log.warn(`Waiting for the store. If it is running, check --store. ${ROOT_HINT}`);
    });
    await stopRequested();
    log.info('Stopping');
    await proxy.stop();
    log.info('Stopped');
  });
