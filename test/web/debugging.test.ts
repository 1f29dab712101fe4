import { utimes, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parentOf } from '../support/processes.js';
import { compile, scratchFolder } from '../support/programs.js';
import { serverForFile } from '../support/server.js';
import {
  browserForFile,
  button,
  choose,
  enter,
  gutterAt,
  hasOutput,
  hasStatus,
  hasValue,
  isAt,
  linkTo,
  openTab,
  shows,
  submit,
  variable,
  visit,
} from './browser.js';

const GUEST = 'web/guest.cc';
const server = await serverForFile();
const browser = await browserForFile();

test('breakpoints are set in the gutter, and the keys run, step and reverse', async () => {
  const session = await server.session();
  await session.launch(GUEST, { args: ['deep'] });
  const page = await visit(browser, linkTo(session));
  const breakpoints = page.getByRole('region', { name: 'Breakpoints' });
  await hasStatus(page, 'Not started');
  await shows(page.locator('.cm-line'), 'int main(');
  const main = await gutterAt(page, '@main');
  await page.mouse.click(main.x, main.y);
  await page.locator('.cm-breakpoints .dot.stop').waitFor();

  await page.keyboard.press('Control+p');
  await submit(page, 'File or function', 'depth');
  await page.locator('.cm-focused').waitFor();
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Shift+F9');
  await enter(page, 'Condition', 'lefty == 3');
  await shows(page.getByRole('dialog').getByRole('alert'), 'lefty');
  await submit(page, 'Condition', 'left == 3');
  await shows(breakpoints, 'if left == 3');

  const recursion = await gutterAt(page, 'return depth(');
  await page.mouse.click(recursion.x, recursion.y, { button: 'right' });
  await choose(page, 'Add logpoint…');
  await page.getByLabel('Condition').fill('left > 248');
  await submit(page, 'Message', 'down from {left}');
  await shows(breakpoints, 'log down from {left}');

  await page.keyboard.press('F5');
  await isAt(page, '@main');
  // Keys that come faster than the steps are not lost.
  for (let count = 0; count < 3; count++) await page.keyboard.press('F10');
  await isAt(page, 'mode == "deep"');
  await page.keyboard.press('F5');
  await hasValue(variable(page, 'left'), '3');
  expect(await page.locator('.console .log').allTextContents()).toEqual(['down from 250', 'down from 249']);

  const frames = page.getByRole('listbox', { name: 'Frames' });
  await frames.getByRole('option').nth(2).click();
  await hasValue(variable(page, 'left'), '5');
  await page.locator('.cm-line.caller').waitFor();
  for (const last of ['left=102', 'left=202']) {
    await frames.press('End');
    await shows(frames.getByRole('option', { selected: true }), last);
    await button(page, 'Show more frames').click();
    await shows(frames, /left=(103|203)/);
  }
  await frames.press('End');
  await hasValue(variable(page, 'mode'), '"deep"');

  await button(page, 'Remove all breakpoints').click();
  await shows(breakpoints, 'Click beside');
  expect(await button(page, 'Step back over').count()).toBe(0);
  await button(page, 'Record, to step backwards').click();
  await button(page, 'Step back over').waitFor();
  await page.keyboard.press('F10');
  await page.keyboard.press('F11');
  await hasValue(variable(page, 'left'), '2');
  await page.keyboard.press('Alt+F11');
  await hasValue(variable(page, 'left'), '3');
  await button(page, 'Record, to step backwards').click();
  await button(page, 'Step back over').waitFor({ state: 'detached' });
  await page.keyboard.press('Shift+F11');
  await hasStatus(page, 'Returned 3');
  await page.keyboard.press('Shift+F5');
  await hasStatus(page, /Ended by|Exited/);
});

test("values are exact, can be edited, and the program's text stays text", async () => {
  const session = await server.session();
  await session.stopAt(GUEST, 'values');
  const page = await visit(browser, linkTo(session));
  await hasValue(variable(page, 'widest'), '18446744073709551615');
  await hasValue(variable(page, 'tenth'), '0.1');
  await hasValue(variable(page, 'markup'), '"<img src=x onerror=alert(1)>"');
  await shows(page.locator('.cm-line'), '<script>alert(2)</script>');
  await hasOutput(page, '<b>bold?</b> red');
  expect(await page.locator('main :is(img, b, script)').count()).toBe(0);
  expect(await page.locator('.xterm-rows').getByText('red').getAttribute('style')).toContain(
    'rgb(200, 30, 40)',
  );

  // By keyboard alone: down to `corner`, open it, and edit its first member.
  const locals = page.getByRole('tree', { name: 'Locals' });
  for (const key of ['Home', 'ArrowDown', 'ArrowDown', 'ArrowDown', 'ArrowRight']) await locals.press(key);
  await hasValue(variable(page, 'x'), '3');
  for (const key of ['ArrowRight', 'F2']) await locals.press(key);
  await enter(page, 'New value of x', '6 * 7');
  await hasValue(variable(page, 'x'), '42');
  expect(await session.evaluate('corner.x')).toBe('42');
  await variable(page, 'y').dblclick();
  await enter(page, 'New value of y', 'nowhere');
  await shows(page.getByRole('alert'), 'nowhere');

  await button(page, 'Radix and format').click();
  await choose(page, 'Hexadecimal');
  await hasValue(variable(page, 'y'), '0xfffffffc');

  await enter(page, 'Add an expression to watch', 'total');
  await enter(page, 'Add an expression to watch', 'missing');
  await shows(variable(page, 'missing', 'Watches'), 'No symbol');
  await hasValue(variable(page, 'total', 'Watches'), '0x0');
  await page.keyboard.press('F10');
  await shows(variable(page, 'total', 'Watches').locator('.changed'), '0x2a');
  await hasValue(variable(page, 'x'), '0x2a');
  expect(await variable(page, 'tenth').locator('.changed').count()).toBe(0);

  await openTab(page, 'Memory');
  await enter(page, 'Address or expression', 'corner');
  await page.locator('[data-at="4"]').click();
  await enter(page, 'Bytes to write', '01 00 00 00');
  await hasValue(variable(page, 'y'), '0x1');

  await openTab(page, 'Console');
  await page.getByLabel('Debugger command').fill('output wides');
  await page.keyboard.press('Tab');
  await expect.poll(() => page.getByLabel('Debugger command').inputValue()).toBe('output widest');
  await page.keyboard.press('Enter');
  await enter(page, 'Debugger command', 'set var colour = Red');
  await hasValue(variable(page, 'colour'), 'Red');
  expect(await page.locator('.console .output', { hasText: '184' }).allTextContents()).toEqual([
    '18446744073709551615',
  ]);

  await variable(page, 'total', 'Watches').click({ button: 'right' });
  await choose(page, 'Stop when it changes');
  await shows(page.getByRole('region', { name: 'Breakpoints' }), 'write of total');
  await page.keyboard.press('F5');
  await hasStatus(page, 'Changed from 42 to 43');
  await enter(page, 'Add an expression to watch', 'depth(0) + ++total');
  await variable(page, 'depth(0) + ++total', 'Watches').locator('.error').waitFor();
  await openTab(page, 'Globals');
  await hasValue(variable(page, 'total', 'Globals'), '0x2b');
  await button(page, 'Remove all breakpoints').click();
  await shows(page.getByRole('region', { name: 'Breakpoints' }), 'Click beside');
  await button(page, 'Let watches call functions').click();
  await hasValue(variable(page, 'depth(0) + ++total', 'Watches'), '0x57');
  await hasValue(variable(page, 'total', 'Globals'), '0x2c');
});

test('large values page, and expand in full with few rows in the page', async () => {
  const session = await server.session();
  await session.launch('large.cc');
  await session.post('/breakpoints', { function: 'ready' });
  await session.exec('run');
  await session.exec('finish');
  const page = await visit(browser, linkTo(session));
  const locals = page.getByRole('tree', { name: 'Locals' });
  const watches = page.getByRole('tree', { name: 'Watches' });
  const lineCount = (tree: typeof locals) =>
    tree.evaluate((element) => Math.round(element.scrollHeight / 22));

  await enter(page, 'Add an expression to watch', 'numbers');
  await variable(page, 'numbers', 'Watches').click();
  await variable(page, '[0]', 'Watches').waitFor();
  await watches.press('End');
  await watches.getByText('Show 100 more of 99,900').click();
  await hasValue(variable(page, '[100]', 'Watches'), '100');

  const before = await locals.getByRole('treeitem').count();
  await variable(page, 'particles').click({ button: 'right' });
  await choose(page, 'Expand all');
  await expect.poll(() => lineCount(locals), { timeout: 60_000 }).toBe(before + 110_000);
  expect(await locals.getByRole('treeitem').count()).toBeLessThan(60);
  await locals.press('End');
  await shows(locals, /id9999/);

  // A list of 10,000 links opens to its end, and is open again after the next change.
  await variable(page, 'chain').click({ button: 'right' });
  await choose(page, 'Expand all');
  await expect.poll(() => lineCount(locals), { timeout: 60_000 }).toBe(before + 130_000);
  await locals.press('End');
  await session.put('/variables', {
    expression: 'chain',
    path: Array(10_000).fill([0, 1]).flat().with(-1, 0),
    value: '-5',
  });
  await shows(locals.getByRole('treeitem').nth(-2), 'value-5');

  await button(page, 'Collapse all locals').click();
  await expect.poll(() => locals.getByRole('treeitem').count()).toBe(before);
  await openTab(page, 'Plot');
  await enter(page, 'Array to plot', 'numbers');
  await shows(page.getByRole('tabpanel'), '100,000 values, from 0 to 99999');
  await openTab(page, 'Graph');
  await enter(page, 'Variable to draw', 'chain');
  await shows(page.getByRole('tabpanel'), 'Only the nearest 150 objects');
});

test('expanding all can be cancelled, what has come stays, and a slow page says so', async () => {
  const session = await server.session();
  await session.launch('large.cc');
  await session.post('/breakpoints', { function: 'ready' });
  await session.exec('run');
  const page = await visit(browser, server.url);
  // Batches of nodes are let through one at a time, as on a slow link.
  let allowance = Number.POSITIVE_INFINITY;
  await page.routeWebSocket(/events/, (socket) => {
    socket.connectToServer().onMessage((message) => (allowance-- > 0 ? socket.send(message) : undefined));
  });
  await page.goto('about:blank');
  await page.goto(linkTo(session));
  await enter(page, 'Add an expression to watch', 'table');
  await variable(page, 'table', 'Watches').waitFor();
  await shows(page.getByRole('region', { name: 'Locals' }), 'None here');
  allowance = 1;
  await button(page, 'Expand all watches').click();
  await shows(page.locator('.progress'), /[1-9][\d,]* values/);
  await button(page, 'Cancel').click();
  await page.getByRole('progressbar').waitFor({ state: 'detached' });
  await hasValue(variable(page, 'id', 'Watches'), '0');
  await page.getByRole('tree', { name: 'Watches' }).press('End');
  await page.getByText(/Show [\d,]+ more of/).click();
  // That page never comes, and until it does no other is offered.
  await shows(page.getByRole('tree', { name: 'Watches' }), 'Loading…');
});

test('a paused program shows its own code, its threads, and disassembly where there is no source', async () => {
  const session = await server.session();
  await session.launch(GUEST, { args: ['idle'] });
  await session.exec('run', { waitMs: 0 });
  const page = await visit(browser, linkTo(session));
  await hasOutput(page, 'ready');
  await page.keyboard.press('F6');
  await hasStatus(page, 'Paused');
  const threads = page.getByRole('listbox', { name: 'Threads' }).getByRole('option');
  await threads.nth(0).click();
  await isAt(page, 'other.join()');
  await threads.nth(1).click();
  await shows(page.getByRole('listbox', { name: 'Frames' }), /worker|start_thread|clone/);
  await page.getByRole('listbox', { name: 'Frames' }).getByRole('option').first().click();
  await page.locator('.disassembly .current').waitFor();

  process.kill(parentOf((await session.get()).target.pid), 'SIGKILL');
  await shows(page.getByRole('alert'), /The debugger has failed.*SIGKILL/);
  await button(page, 'Restart it').click();
  await hasStatus(page, 'Running');
  await hasOutput(page, `ready ${(await session.get()).target.pid}`);
});

test('a source file that is not UTF-8, or is newer than its program, says so', async () => {
  const source = join(await scratchFolder(), 'old.c');
  const text = Buffer.from(
    '/* \xcf\xf0\xe8\xe2\xe5\xf2 */\r\nint main(void) {\r\n  return 0;\r\n}\r\n',
    'latin1',
  );
  await writeFile(source, text);
  const session = await server.session();
  await session.put('/target', { kind: 'launch', program: await compile(source), stopAtEntry: true });
  await session.exec('run');
  const later = new Date(Date.now() + 60_000);
  await utimes(source, later, later);
  const page = await visit(browser, linkTo(session));
  await isAt(page, 'return 0;');
  await page.getByText('newer than the program').waitFor();
  await page.getByLabel('This file is not UTF-8').selectOption('windows-1251');
  await shows(page.locator('.cm-line'), '/* Привет */');
});
