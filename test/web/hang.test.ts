/** From a program built elsewhere to the cause of its hang, on a small screen and on a phone. */
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { compile, lineOf, sourceOf } from '../support/programs.js';
import { serverForFile, TOKEN } from '../support/server.js';
import { audit } from './audit.js';
import {
  browserForFile,
  button,
  copiedBy,
  enter,
  hasOutput,
  hasStatus,
  isAt,
  openTab,
  shows,
  submit,
  variable,
  visit,
} from './browser.js';

const BANK = 'web/bank.cc';
const server = await serverForFile();
const browser = await browserForFile();

test('a moved source is located, steps keep to own code, one exception is caught, and a deadlock is explained', async () => {
  const folder = dirname(sourceOf(BANK));
  const program = await compile(BANK, [`-fdebug-prefix-map=${folder}=/built/elsewhere`]);
  const page = await visit(browser, `${server.url}/#token=${TOKEN}`);
  await page.setViewportSize({ width: 1280, height: 720 });
  const field = page.getByLabel('Program', { exact: true });
  await field.fill(`${dirname(folder)}/w`);
  await shows(page.getByRole('listbox', { name: 'Completions' }), 'web/');
  await audit(page, 'paths', '.path-field');
  await field.fill(program.slice(0, -2));
  await page.keyboard.press('Tab');
  await expect.poll(() => field.inputValue()).toBe(program);
  await page.keyboard.press('Enter');

  await page.locator('.disassembly .current').waitFor();
  await page.keyboard.press('Control+p');
  await submit(page, 'File or function', 'refund');
  await button(page, 'Disassemble').click();
  await shows(page.locator('.disassembly'), /call.*transfer/);
  await button(page, 'Break here…').waitFor();
  await audit(page, 'missing', '[aria-label=Source]');
  await button(page, 'Locate the source…').click();
  await enter(page, 'The file, or its folder, on the server', '/no/such/folder');
  await shows(page.getByRole('dialog').getByRole('alert'), 'There is no file /no/such/folder/bank.cc');
  await submit(page, 'The file, or its folder, on the server', folder);
  await shows(page.locator('.cm-line'), 'void refund()');

  await page.keyboard.press('F10');
  await isAt(page, '@call');
  await page.keyboard.press('F11');
  await isAt(page, '@deposit');
  const frames = page.getByRole('listbox', { name: 'Frames' });
  const method = frames.getByText('deposit', { exact: true });
  expect(await method.evaluate((name) => name.scrollWidth <= name.clientWidth)).toBe(true);

  await button(page, 'Add a breakpoint').click();
  await page.getByLabel('When').selectOption('throw');
  await submit(page, 'Type of exception', 'std::overflow_error');
  await page.keyboard.press('F5');
  await isAt(page, '@throw');
  await shows(page.locator('.line-trouble'), 'std::overflow_error: the till is full');

  await page.keyboard.press('F5');
  await hasOutput(page, 'open');
  // The threads may not all have come to rest at the first look.
  const threads = page.getByRole('listbox', { name: 'Threads' });
  const deadlock = page.getByRole('note', { name: 'Deadlock' });
  const group = `18 × audit, bank.cc:${lineOf(BANK, 'audit')}`;
  for (;;) {
    await Promise.all([page.waitForResponse('**/stacks'), page.keyboard.press('F6')]);
    await shows(threads, 'audit');
    if ((await deadlock.count()) > 0 && (await threads.textContent())?.includes(group)) break;
    await page.keyboard.press('F5');
    await hasStatus(page, 'Running');
  }
  await hasStatus(page, 'Paused, in a deadlock');
  await shows(deadlock, /Thread 20 in transfer, bank.cc:\d+ waits for mutex ledger, held by thread 21\./);
  await button(deadlock, 'thread 21').click();
  await isAt(page, '@transfer');
  await shows(variable(page, 'second'), 'vault: locked by thread 20');
  await shows(frames, /\d library frames.*transfer.*\d library frames/);
  await audit(page, 'deadlock', '[aria-label=Threads], [aria-label="Call stack"]');
  const copied = await copiedBy(page, () => button(page, 'Copy the stack').click());
  expect(copied).toMatch(/^#0 .*\n#\d+ transfer \(first=.*\) at \/.*bank\.cc:\d+\n.*std::thread::_Invoker</s);
  await button(deadlock, 'ledger').click();
  await shows(variable(page, 'ledger', 'Watches'), 'locked by thread 21');

  await openTab(page, 'Console');
  await enter(page, 'Debugger command', 'thread 13');
  await shows(threads.getByRole('option', { selected: true }), group);
  await shows(page.getByRole('region', { name: 'Call stack' }), 'Thread 13 waits');
  await threads.getByText('18 ×').click();
  await shows(threads.getByRole('option', { selected: true }), /^13bank/);
  await button(deadlock, 'Thread 20').click();

  await page.setViewportSize({ width: 375, height: 667 });
  for (const part of [
    page.getByRole('status', { name: 'Status' }),
    frames.getByText('refund'),
    variable(page, 'first'),
  ]) {
    const { x, y, width, height } = (await part.boundingBox())!;
    expect(x >= 0 && x + width <= 375 && y + height <= 667 && width > 40).toBe(true);
  }
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(375);
  await audit(page, 'phone');
  await openTab(page, 'Threads');
  await audit(page, 'phone-threads', '.deadlocks');

  await page.setViewportSize({ width: 1280, height: 720 });
  await openTab(page, 'Terminal');
  await hasOutput(page, 'open');
  await button(page, 'Restart').click();
  await hasOutput(page, /open\s+─+ Restarted/);
  await page.reload();
  await hasOutput(page, /open\s+─+ Restarted/);
}, 300_000);

test("a program that the page launches stops at a sanitizer's report, in its own line", async () => {
  const page = await visit(browser, `${server.url}/#token=${TOKEN}`);
  await page.getByLabel('Stop at the start').uncheck();
  await enter(page, 'Program', await compile('web/freed.c', ['-fsanitize=address', '-w']));
  await isAt(page, '@freed');
  await shows(page.locator('.line-trouble'), /^Stopped by heap-use-after-free on address 0x/);
});
