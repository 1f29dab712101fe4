/** Signals, forks, libraries, and stepping where it is awkward. */
import { expect, test } from 'vitest';
import { compile } from '../support/programs.js';
import { serverForFile } from '../support/server.js';
import {
  browserForFile,
  button,
  choose,
  dialogCloses,
  enter,
  hasOutput,
  hasStatus,
  hasValue,
  isAt,
  linkTo,
  openTab,
  shows,
  variable,
  visit,
} from './browser.js';

const BEHAVE = 'behave.c';
const server = await serverForFile();
const browser = await browserForFile();

test('signals are sent and ruled on, and one that stops the program is shown at its line', async () => {
  const session = await server.session();
  await session.launch(BEHAVE, { args: ['spin'] });
  const page = await visit(browser, linkTo(session));
  await openTab(page, 'Signals');
  expect(await button(page, 'Send SIGUSR1').isDisabled()).toBe(true);
  await page.getByLabel('Stop on SIGTRAP').click();
  await shows(page.getByRole('alert'), 'cannot be changed');
  await expect.poll(() => page.getByLabel('Stop on SIGTRAP').isChecked()).toBe(true);
  await page.getByRole('alert').getByRole('button').click();
  await page.getByLabel('Find a signal').fill('user def');
  await expect.poll(() => button(page, /^Send/).count()).toBe(2);
  await page.getByLabel('Stop on SIGUSR1').uncheck();
  const rules = async () => (await session.get('/signals')).items;
  await expect.poll(rules).toContainEqual(expect.objectContaining({ name: 'SIGUSR1', stop: false }));

  await page.keyboard.press('F5');
  await expect.poll(async () => (await session.get('/terminal')).scrollback).toContain('ready');
  await button(page, 'Send SIGUSR1').click();
  await button(page, 'Send SIGUSR2').click();
  await shows(page.locator('.line-trouble'), 'Stopped by SIGUSR2');
  // In a small window the page itself does not scroll, and no panel's tab is out of reach.
  await page.setViewportSize({ width: 800, height: 560 });
  const last = (await page.getByRole('tab', { name: 'Libraries' }).boundingBox())!;
  expect(last.x + last.width).toBeLessThan((await button(page, 'Enlarge the panel').boundingBox())!.x + 1);
  const size = '[document.documentElement.scrollWidth, document.documentElement.scrollHeight]';
  expect(await page.evaluate(size)).toEqual([800, 560]);
  await button(page, 'Send SIGUSR2').click();
  await hasStatus(page, 'Ended by SIGUSR2');
  expect(await page.locator('.line-trouble').count()).toBe(0);
});

test('either side of a fork is followed, and libraries are listed as they load', async () => {
  const session = await server.session();
  await session.launch(BEHAVE, { args: ['fork'] });
  const page = await visit(browser, linkTo(session));
  const sides = [
    ['Follow the parent', 'Follow the child', 'Exited with code 7'],
    ['Follow the child', 'Follow both', 'Exited with code 8'],
  ] as const;
  for (const [before, wanted, status] of sides) {
    await button(page, 'After a fork').click();
    await shows(page.getByRole('menuitemcheckbox', { checked: true }), before);
    await Promise.all([page.waitForResponse('**/fork'), choose(page, wanted)]);
    await page.keyboard.press('F5');
    await hasStatus(page, status);
  }
  await session.post('/breakpoints', { function: 'in_child', temporary: true });
  await page.keyboard.press('F5');
  await shows(page.getByRole('listbox', { name: 'Threads' }), /pid \d+.*pid \d+/);

  const plugin = await compile('plugin.c', ['-shared', '-fPIC']);
  await session.stopAt(BEHAVE, 'start', { args: ['plugin', plugin] });
  await openTab(page, 'Libraries');
  await shows(page.getByRole('tabpanel'), /libc\.so\.6\s*0x\w+\s*Loaded/);
  await page.getByLabel('Find a library').fill('PLUGIN');
  await shows(page.getByRole('tabpanel'), 'No library matches');
  await session.post('/breakpoints', { function: 'plugin', pending: true });
  await page.keyboard.press('F5');
  await shows(page.getByRole('tabpanel'), plugin);
});

test('a held key saves up no steps, and a step from inside a library is taken in the line shown', async () => {
  const session = await server.session();
  await session.stopAt('web/awkward.c', 'first');
  // A route that is added to a page already loaded may miss that page's next request.
  const page = await visit(browser, 'about:blank');
  // The first step's answer is kept back, as on a slow link, until the key has been let go.
  const actions: string[] = [];
  let release = (): void => {};
  const released = new Promise<void>((resolve) => {
    release = resolve;
  });
  await page.route('**/exec', async (route) => {
    actions.push(route.request().postDataJSON().action);
    await released;
    await route.continue();
  });
  await page.goto(linkTo(session));
  await isAt(page, '@first');
  for (let count = 0; count < 6; count++) await page.keyboard.down('F10');
  await page.keyboard.up('F10');
  await page.keyboard.press('F11');
  release();
  await isAt(page, '@third');
  expect(actions).toEqual(['next', 'step']);

  await page.keyboard.press('F5');
  await hasOutput(page, 'waiting');
  await page.keyboard.press('F6');
  await isAt(page, '@waits');
  await shows(page.getByRole('listbox', { name: 'Threads' }), String.raw`<i>\x1b[1m\u202eabc`);
  await page.keyboard.press('F10');
  await session.post('/terminal/input', { text: '\n' });
  await isAt(page, '@after');

  await openTab(page, 'Console');
  await enter(page, 'Debugger command', 'printf "%s", name');
  await shows(page.locator('.console .output'), String.raw`<i>\x1b[1m\u202eabc`);
});

test('without debug information, a function is found and stopped at, and steps go by instruction', async () => {
  const session = await server.session();
  await session.launch(BEHAVE, { args: ['crash'] }, ['-g0']);
  const page = await visit(browser, linkTo(session));
  await button(page, /^Go to file/).click();
  await enter(page, 'File or function', 'crash');
  await button(page.getByRole('dialog', { name: 'Breakpoint at crash' }), 'Save').click();
  await dialogCloses(page);
  await page.keyboard.press('F5');
  const current = page.locator('.disassembly .current');
  const before = await current.textContent();
  await page.keyboard.press('F10');
  await expect.poll(() => current.textContent()).not.toBe(before);
  await shows(page.locator('.code-tab'), /^crash/);
});

test("Rust's values read as Rust, and its library's frames are not taken for the user's", async () => {
  const session = await server.session();
  await session.stopAt('walker/values.rs', 'end');
  const page = await visit(browser, linkTo(session));
  await hasValue(variable(page, 'some'), 'Some(5)');
  await hasValue(variable(page, 'shape'), 'Rect {width: 3, height: 4}');
  await shows(variable(page, 'tuple'), "(1, 233 'é', (), -1701");
  await shows(variable(page, 'numbers').locator('.type'), /^Vec<u64>$/);
  const frames = page.getByRole('listbox', { name: 'Frames' });
  await shows(frames, 'call_once');
  expect(await frames.locator('.code:not(.muted)').allTextContents()).toEqual(['values::main']);
});
