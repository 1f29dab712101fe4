import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { compile, lineOf, sourceOf } from '../support/programs.js';
import { serverForFile, TOKEN } from '../support/server.js';
import {
  browserForFile,
  button,
  enter,
  gutterAt,
  hasOutput,
  hasStatus,
  hasValue,
  isAt,
  openTab,
  shows,
  submit,
  variable,
  visit,
} from './browser.js';

const server = await serverForFile();
const browser = await browserForFile();

async function startPageWith(engine: RegExp): Promise<Page> {
  const page = await visit(browser, `${server.url}/#token=${TOKEN}`);
  const label = await page.getByRole('option', { name: engine }).textContent();
  await page.getByLabel('Engine').selectOption({ label: label! });
  return page;
}

function tabsOf(page: Page, list: string): Promise<string[]> {
  return page.getByRole('tablist', { name: list }).getByRole('tab').allTextContents();
}

test('the same page debugs through LLDB, without what LLDB cannot do', async () => {
  const page = await startPageWith(/lldb/i);
  await enter(page, 'Program', await compile('web/guest.cc'));
  await isAt(page, '@main');
  await button(page, 'Add a breakpoint').click();
  expect(await page.getByLabel('When').textContent()).not.toContain('A value changes');
  await submit(page, 'Place', `guest.cc:${lineOf('web/guest.cc', 'values')}`);
  await page.keyboard.press('F5');
  await isAt(page, '@values');
  await hasValue(variable(page, 'widest'), '18446744073709551615');
  await variable(page, 'same').click();
  await variable(page, 'x').dblclick();
  await enter(page, 'New value of x', '8');
  await hasValue(variable(page, 'corner'), '{x: 8, y: -4}');
  await openTab(page, 'Plot');
  await button(page, 'Plot samples').click();
  await shows(page.getByRole('tabpanel'), '3 values, from -1');
  await page.keyboard.press('F10');
  await isAt(page, '@values-next');
  expect(await button(page, /Record|fork/).count()).toBe(0);
  await openTab(page, 'Libraries');
  await shows(page.getByRole('tabpanel'), 'libstdc++');
  await openTab(page, 'Signals');
  await button(page, 'Send SIGTERM').click();
  await hasStatus(page, 'SIGTERM');
});

test('and through debugpy, which can only launch and has no machine to show', async () => {
  const page = await startPageWith(/GDB/);
  await enter(page, 'Program', sourceOf('web/guest.py'));
  await shows(page.getByRole('alert'), /another engine: .*debugpy/);
  await page.getByLabel('Engine').selectOption({ label: 'Python (debugpy)' });
  await expect.poll(() => tabsOf(page, 'What to debug')).toEqual(['Launch', 'Upload']);
  await enter(page, 'Program', sourceOf('web/guest.py'));
  await hasStatus(page, 'Stopped at the start');
  const { x, y } = await gutterAt(page, '@greet');
  await page.mouse.click(x, y);
  await page.locator('.cm-breakpoints .dot').waitFor();
  await page.keyboard.press('F5');
  await hasOutput(page, 'Name?');
  await page.locator('.xterm').click();
  await page.keyboard.type('Grace\n');
  await isAt(page, '@greet');
  await hasValue(variable(page, 'name'), '"Grace"');
  await hasValue(variable(page, 'squares'), '(5) [0, 1, 4, 9, 16]');
  expect(await tabsOf(page, 'Panels')).toEqual(['Terminal', 'Console', 'Graph', 'Plot', 'Timeline']);
  expect(await button(page, 'Disassembly').count()).toBe(0);
  await openTab(page, 'Console');
  await enter(page, 'Debugger command', 'sum(squares) + ages["Ada"]');
  await shows(page.locator('.console .output'), /^66$/m);
  await page.keyboard.press('F5');
  await hasStatus(page, 'Exited with code 0');
});
