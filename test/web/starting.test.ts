import { join } from 'node:path';
import type { Page, Response } from 'playwright-core';
import { expect, test } from 'vitest';
import { isAlive, lineMatching, startBystander, startProcess } from '../support/processes.js';
import { compile, scratchFolder } from '../support/programs.js';
import { serverForFile, serverForTest, TOKEN } from '../support/server.js';
import {
  browserForFile,
  button,
  choose,
  enter,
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

const GUEST = 'web/guest.cc';
const server = await serverForFile();
const browser = await browserForFile();
const link = `${server.url}/#token=${TOKEN}`;

async function endSession(page: Page): Promise<void> {
  await button(page, 'More').click();
  await choose(page, 'End the session');
  await button(page, 'Try the example').waitFor();
}

test('a program is launched, talked to, left, joined again and offered as recent', async () => {
  const own = await serverForTest();
  const sessions = async () => (await own.get('/v1/sessions')).items;
  const page = await visit(browser, `${own.url}/#token=wrong-token`);
  await shows(page.getByRole('alert'), /token/i);
  const responses: Response[] = [];
  page.on('response', (response) => responses.push(response));
  await page.goto('about:blank');
  await page.goto(`${own.url}/#token=${TOKEN}`);
  await enter(page, 'Program', '/no/such/program');
  await shows(page.getByRole('alert'), '/no/such/program');
  expect(page.url()).toBe(`${own.url}/`);
  expect(await sessions()).toEqual([]);

  await page.getByText('More options').click();
  await page.getByLabel('Environment').fill('GREETING=a=b $c');
  await page.getByLabel('Arguments').fill(`talk "two words" '$HOME'`);
  await enter(page, 'Program', await compile(GUEST));
  await isAt(page, '@main');
  await page.keyboard.press('F5');
  await hasOutput(page, '[two words]\n[$HOME]\nName?');
  await page.locator('.xterm').click();
  await page.keyboard.type('Zoë\n');
  await hasOutput(page, 'Hello, Zoë; GREETING is a=b $c.');
  await hasStatus(page, 'Exited with code 7');

  // All that the start page and a whole session need, as it went over the wire.
  const assets = responses.filter((response) => !response.url().includes('/v1/'));
  const sizes = await Promise.all(
    assets.map(async (response) => Number(await response.headerValue('content-length'))),
  );
  expect(sizes.every((size) => size > 0)).toBe(true);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(400_000);
  const urls = responses.map((response) => response.url());
  expect(urls.filter((url) => !url.startsWith(own.url) || /graph|plot|timeline|series/.test(url))).toEqual(
    [],
  );

  await button(page, 'Start page').click();
  await expect.poll(sessions).toMatchObject([{ holders: [{ kind: 'lease' }] }]);
  await page.getByRole('region', { name: 'Sessions' }).getByRole('link').click();
  await hasOutput(page, 'Hello, Zoë');
  expect(await sessions()).toMatchObject([{ holders: [{ kind: 'socket' }] }]);
  await button(page, 'Add a breakpoint').click();
  await submit(page, 'Place', 'talk');
  await page.locator('.breakpoints .dot').waitFor();
  const kept = `Object.keys(sessionStorage).filter((key) => key.includes('${(await sessions())[0].id}'))`;
  expect(await page.evaluate(kept)).not.toEqual([]);
  await endSession(page);
  expect(await sessions()).toEqual([]);
  await expect.poll(() => page.evaluate(kept)).toEqual([]);

  await button(page.getByRole('region', { name: 'Recent' }), /^guest/).click();
  await expect.poll(() => page.getByLabel('Arguments').inputValue()).toBe(`talk 'two words' $HOME`);
  expect(await page.evaluate('JSON.stringify(localStorage)')).not.toMatch(new RegExp(`GREETING|${TOKEN}`));
  await page.getByLabel('Stop at the start').uncheck();
  await button(page, 'Launch').click();
  await isAt(page, 'Name? ');
});

test('a process is attached and detached, and the session then takes a remote target', async () => {
  const program = await compile(GUEST);
  const pid = await startBystander(program, ['idle', 'find-me']);
  const page = await visit(browser, link);
  await openTab(page, 'Attach');
  await page.getByLabel('Find a process').fill('find-me');
  await page.getByRole('option', { name: new RegExp(`^${pid}\\b`) }).dblclick();
  await isAt(page, 'other.join()');
  await page.locator('[data-hint*="its own terminal"]').waitFor();
  await button(page, 'Detach').click();
  await hasStatus(page, 'Idle');
  expect(isAlive(pid)).toBe(true);

  const gdbserver = startProcess('gdbserver', ['--once', '127.0.0.1:0', program]);
  const [, port] = await lineMatching(gdbserver.stderr, /Listening on port (\d+)/);
  await openTab(page, 'Remote');
  await page.getByLabel('Program', { exact: true }).fill(program);
  await enter(page, 'Address of gdbserver', `127.0.0.1:${port}`);
  await page.locator('.disassembly .current').waitFor();
  await button(page, 'Add a breakpoint').click();
  await submit(page, 'Place', 'values');
  await page.keyboard.press('F5');
  await isAt(page, 'widest =');
  await endSession(page);
});

test('a core file is opened by its path, and by upload', async () => {
  const session = await server.session();
  await session.stopAt(GUEST, 'values');
  const { path: core } = await session.post('/core', { path: join(await scratchFolder(), 'core') });
  const program = await compile(GUEST);
  const page = await visit(browser, link);
  await openTab(page, 'Core file');
  await page.getByLabel('Program', { exact: true }).fill(program);
  await enter(page, 'Core file', core);
  await hasValue(variable(page, 'corner'), '{x: 3, y: -4}');
  expect(await button(page, /Step over|fork/).count()).toBe(0);
  expect(await page.getByRole('tab', { name: /Signals|Timeline/ }).count()).toBe(0);
  await endSession(page);

  await openTab(page, 'Upload');
  await page.getByLabel('Program file').setInputFiles(program);
  await page.getByLabel('Core file (optional)').setInputFiles(core);
  await button(page, 'Upload and open').click();
  await hasValue(variable(page, 'colour'), 'Green');
  await endSession(page);
});
