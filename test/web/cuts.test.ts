/** What the page shows or copies is whole, or it says what is left out. */
import { expect, test } from 'vitest';
import { compile, lineOf } from '../support/programs.js';
import { serverForFile } from '../support/server.js';
import {
  browserForFile,
  button,
  copiedBy,
  enter,
  hasOutput,
  hasStatus,
  hasValue,
  linkTo,
  menuOf,
  openTab,
  shows,
  variable,
  visit,
} from './browser.js';

const PLANTED = 'web/planted.cc';
const server = await serverForFile();
const session = await server.lastingSession();
const browser = await browserForFile();
const at = (tag: string) => ({ file: 'planted.cc', line: lineOf(PLANTED, tag) });
await session.put('/target', { kind: 'launch', program: await compile(PLANTED) });
await session.post('/breakpoints', { ...at('round'), temporary: true });
await session.exec('run');

test('a plot of more rows than it draws says so and counts them all, and a closed row is copied whole', async () => {
  const page = await visit(browser, linkTo(session));
  const panel = page.getByRole('tabpanel');
  await menuOf(variable(page, 'm'), 'Plot');
  await shows(panel, /values, from/);
  expect.soft(await panel.textContent()).toMatch(/256 values, from 0 to 999.*1–8 of 16 lines drawn/);

  const lines = (await copiedBy(page, () => menuOf(variable(page, 'book'), 'Copy value'))).split('\n');
  expect(lines.length).toBe(40_001);
  expect(lines.slice(-4)).toEqual(['  [9999]:', '    id = 9999', '    price = 50', '    owner = "kim"']);

  await button(panel, 'Later lines').click();
  await shows(panel.locator('.u-legend'), '[12]');
  await enter(page, 'Array to plot', '*field@24960');
  await shows(panel.getByRole('note'), 'Gaps stand for 1 that is NaN');
});

test('the timeline shows a change in a late leaf of 40,000, or says that the capture was cut', async () => {
  const page = await visit(browser, linkTo(session));
  const panel = page.getByRole('tabpanel');
  await openTab(page, 'Timeline');
  const capture = { expression: 'book', maxChildren: 100_000 };
  const whole = await session.post('/breakpoints', { ...at('paid'), capture });
  await session.post('/breakpoints', { ...at('settle'), condition: 'round == 2', temporary: true });
  await session.exec('continue');
  await shows(panel, '2 hits');
  const hits = panel.getByRole('listbox', { name: 'Hits' }).getByRole('option');
  expect.soft(await hits.last().textContent()).toContain('book[9950].price = 201');

  await button(page, 'Clear the timeline').click();
  await session.patch(`/breakpoints/${whole.id}`, { capture: { expression: 'rounds', maxChildren: 2 } });
  await session.post('/breakpoints', { ...at('settle'), condition: 'round == 4', temporary: true });
  await session.exec('continue');
  await shows(panel, /rounds.*\[1\]/);
  expect(await panel.textContent()).toMatch(/The capture was cut at \d hits?.*4 more, not read/);
  expect(await panel.getByText('Show the last').count()).toBe(0);
});

test('the page follows a frame that is chosen in the console', async () => {
  await session.post('/breakpoints', { ...at('settle'), temporary: true });
  await session.exec('continue');
  const page = await visit(browser, linkTo(session));
  await variable(page, 'fee').waitFor();
  await openTab(page, 'Console');
  await enter(page, 'Debugger command', 'up');
  await enter(page, 'Debugger command', 'output width');
  await shows(page.locator('.console'), /200$|No symbol/);
  expect(await page.locator('.console .error').count()).toBe(0);
  await hasValue(variable(page, 'width'), '200');
});

test('a pasted line of 10,001 bytes reaches the program whole', async () => {
  const other = await server.session();
  await other.launch('web/faults.c');
  await other.exec('run', { waitMs: 0 });
  const page = await visit(browser, linkTo(other));
  await hasOutput(page, 'Line?');
  await page.locator('.xterm').click();
  await page.keyboard.insertText('x'.repeat(10_000));
  await page.keyboard.press('Enter');
  await hasStatus(page, 'SIGSEGV');
  await hasOutput(page, /\d bytes/);
  expect(await page.locator('.xterm-rows').textContent()).toContain('10001 bytes');
  await hasStatus(page, 'at address 0x1234');
});
