import { defaultOf, descriptionOf, SETTINGS, usageOf } from '../src/cli/setting-table.js';

const MARK = '<!-- From here on, `npm run settings-page` writes this page. -->';

/** The page, with all that follows its mark replaced by the table of settings. */
export function withSettingsTable(page: string): string {
  const rows = SETTINGS.map((setting) => {
    const byDefault = defaultOf(setting);
    const names = [usageOf(setting), setting.variable, setting.key].map((name) => `\`${name}\``);
    return [names.join('<br>'), byDefault ? `\`${byDefault}\`` : '', descriptionOf(setting)];
  });
  const table = [['Flag, variable, key', 'Default', 'Meaning'], ['---', '---', '---'], ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |\n`)
    .join('');
  return `${page.split(MARK)[0]}${MARK}\n\n${table}`;
}
