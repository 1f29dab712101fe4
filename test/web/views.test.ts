/** The example's views, in both themes. */
import { expect, test } from 'vitest';
import { serverForFile, TOKEN } from '../support/server.js';
import { audit } from './audit.js';
import {
  browserForFile,
  button,
  choose,
  dialogCloses,
  enter,
  gutterAt,
  hasOutput,
  hasStatus,
  hasValue,
  isAt,
  openTab,
  shows,
  variable,
  visit,
} from './browser.js';

const server = await serverForFile();
const browser = await browserForFile();

test('the example leads through every view, and none has a serious accessibility fault', async () => {
  const page = await visit(browser, server.url);
  const panel = page.getByRole('tabpanel');
  const auditPanel = (view: string) => audit(page, view, '[role=tabpanel]');
  await page.getByLabel('Link or token').waitFor();
  await audit(page, 'sign-in');
  await enter(page, 'Link or token', TOKEN);
  await openTab(page, 'Attach');
  await page.getByRole('listbox', { name: 'Processes' }).waitFor();
  await audit(page, 'attach');
  await openTab(page, 'Upload');
  await page.getByText('More options').click();
  await audit(page, 'upload');

  await button(page, 'Try the example').click();
  await isAt(page, 'Start here');
  await hasOutput(page, 'The tram leaves Market.');
  await variable(page, 'tram').click();
  await enter(page, 'Add an expression to watch', 'tram.at->zone->fare * boarding');
  await enter(page, 'Add an expression to watch', 'boarded');
  await variable(page, 'boarded', 'Watches').click();
  for (const hour of ['6', '7', '8']) {
    await page.keyboard.press('F5');
    await hasValue(variable(page, 'hour'), hour);
  }
  await hasValue(variable(page, 'tram.at->zone->fare * boarding', 'Watches'), '73.5');
  await shows(page.locator('.line-values'), 'boarding = 42');
  await shows(page.getByRole('region', { name: 'Breakpoints' }), '4×');
  await audit(page, 'terminal');

  // Four stops in a ring and two shared zones: each is one box, whatever points to it.
  await variable(page, 'ring').click({ button: 'right' });
  await audit(page, 'menu', '[role=menu]');
  await choose(page, 'Show as graph');
  await panel.getByRole('img', { name: '7 objects and 9 pointers' }).waitFor();
  await auditPanel('graph');
  await enter(page, 'Variable to draw', 'tram');
  await shows(panel.locator('.box.root'), /riders37/);
  await page.keyboard.press('F10');
  await shows(panel.locator('.box.root'), /riders60/);
  expect(await panel.locator('.box.root .mark').count()).toBeGreaterThan(0);

  await openTab(page, 'Plot');
  await button(page, 'Plot demand').click();
  await shows(panel, '96 values, from 2 to 42');
  await enter(page, 'Add an expression to watch', 'demand[48]');
  await variable(page, 'demand[48]', 'Watches').dblclick();
  await enter(page, 'New value of demand[48]', '50');
  await shows(panel, /from 2 to 50.*before/);
  await auditPanel('plot');

  await openTab(page, 'Console');
  await enter(page, 'Debugger command', 'print tram');
  await shows(panel.locator('pre.output'), 'riders = 60');
  await enter(page, 'Debugger command', 'print nonsense');
  await shows(panel.locator('pre.error'), 'No symbol "nonsense"');
  await auditPanel('console');

  await variable(page, 'tram').click({ button: 'right' });
  await choose(page, 'Show memory');
  await shows(panel.locator('[data-at="8"]'), '3c');
  await page
    .locator('.cm-line', { hasText: 'Tram tram{' })
    .getByText('Tram', { exact: true })
    .hover({ position: { x: 50, y: 8 }, force: true });
  await hasValue(variable(page, 'riders', 'Value under the pointer'), '60');
  await audit(page, 'memory', '[role=tabpanel], .cm-tooltip');

  await openTab(page, 'Registers');
  await button(page, 'Disassembly').click();
  await shows(page.locator('.disassembly'), 'call');
  await shows(panel, /(rip|pc)0x/);
  await button(panel, /^(r11|x11)/).click();
  await panel.getByLabel(/^New value of/).fill('0x1234');
  await page.keyboard.press('Enter');
  await shows(panel, /110x1234/);
  await audit(page, 'registers', '[role=tabpanel], .disassembly');
  await button(page, 'Disassembly').click();

  await openTab(page, 'Signals');
  await page.getByLabel('Find a signal').fill('sigt');
  await shows(panel, 'SIGTERM');
  await auditPanel('signals');
  await openTab(page, 'Libraries');
  await shows(panel, 'libstdc++');
  await auditPanel('libraries');

  const { x, y } = await gutterAt(page, 'Start here');
  await page.mouse.click(x, y, { button: 'right' });
  await choose(page, 'Edit breakpoint…');
  await page.getByLabel('On a hit').selectOption('capture');
  await page.getByLabel('Values').fill('tram; boarding');
  await audit(page, 'breakpoint', 'dialog');
  await button(page, 'Save').click();
  await dialogCloses(page);
  await shows(page.getByRole('region', { name: 'Breakpoints' }), 'capture tram; boarding');
  await page.keyboard.press('F5');
  await hasStatus(page, 'Exited with code 0');
  await shows(panel, '15 hits');
  await panel.getByRole('listbox', { name: 'Hits' }).press('Home');
  await hasValue(panel.getByRole('treeitem', { name: /^riders/ }), '60');
  await audit(page, 'timeline');
  const hits = await panel.getByRole('listbox', { name: 'Hits' }).textContent();
  await page.reload();
  await shows(panel, '15 hits');
  await panel.getByRole('listbox', { name: 'Hits' }).press('Home');
  await shows(panel.getByRole('listbox', { name: 'Hits' }), hits!);

  await page.keyboard.press('Control+p');
  await page.getByRole('combobox', { name: 'File or function' }).fill('waiti');
  await shows(page.getByRole('dialog').getByRole('option').first(), /^waiting/);
  await audit(page, 'search', 'dialog');
  await page.keyboard.press('Enter');
  await shows(page.locator('.cm-line'), 'double waiting(');

  await button(page, 'Share a view-only link').click();
  await button(page, 'Make a link').click();
  await button(page, 'Revoke').waitFor();
  await audit(page, 'share', 'dialog');
  await page.keyboard.press('Escape');
  await button(page, 'More').click();
  await choose(page, 'Keyboard shortcuts');
  await audit(page, 'keys', 'dialog');
  await page.keyboard.press('Escape');

  await button(page, 'Start page').click();
  await shows(page.getByRole('region', { name: 'Sessions' }), 'Exited with code 0');
  await audit(page, 'start');
}, 400_000);
