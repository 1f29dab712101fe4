import { type Command, Option } from 'commander';
import { defaultOf, descriptionOf, SETTINGS, type Setting, usageOf } from './setting-table.js';

/** What was typed: a list's flag may be repeated, and a switch has no text. */
export type Flags = Readonly<Record<string, string | string[] | boolean | undefined>>;

export function collect(value: string, before: readonly string[] = []): string[] {
  return [...before, value];
}

function optionsOf(setting: Setting): Option[] {
  const byDefault = defaultOf(setting);
  const help = `${descriptionOf(setting)}${byDefault ? ` (default: ${byDefault})` : ''}`;
  const option = new Option(usageOf(setting), help);
  if (setting.schema.type === 'array') return [option.argParser(collect)];
  if (setting.schema.type !== 'boolean') return [option];
  return [option, new Option(setting.flag.replace('--', '--no-')).hideHelp()];
}

/** Gives a command a flag for every setting. Its help shows those that `shown` picks. */
export function addSettingOptions(command: Command, shown: (setting: Setting) => boolean): Command {
  command.optionsGroup('Settings:');
  command.option('--config <file>', 'The settings file. (default: $XDG_CONFIG_HOME/varwalk/config.json)');
  for (const setting of SETTINGS) {
    for (const option of optionsOf(setting)) command.addOption(shown(setting) ? option : option.hideHelp());
  }
  return command.addHelpText(
    'after',
    '\nEach setting is also a variable (--log-level is VARWALK_LOG_LEVEL) and a key in\n' +
      'the settings file (logLevel). A flag wins over a variable, a variable over the file.',
  );
}
