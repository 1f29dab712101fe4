import { expect, test } from 'vitest';
import { relayTo } from '../client/relay.js';
import { serverForFile } from '../support/server.js';
import {
  browserForFile,
  button,
  enter,
  gutterAt,
  hasOutput,
  hasValue,
  isAt,
  linkTo,
  openTab,
  shows,
  variable,
  visit,
} from './browser.js';

const GUEST = 'web/guest.cc';
const server = await serverForFile();
const browser = await browserForFile();

test('under a path prefix, a reload or a lost connection returns to the same place, and tabs keep in step', async () => {
  const session = await server.session();
  await session.stopAt(GUEST, 'values');
  const relay = await relayTo(server.url);
  const page = await visit(browser, linkTo({ ...session, url: relay.url }));
  const frames = page.getByRole('listbox', { name: 'Frames' }).getByRole('option');
  await variable(page, 'corner').click();
  expect(page.url()).toBe(`${relay.url}/#session=${session.id}`);
  // From here on only the page holds the session.
  await session.delete(`/refs/${session.ref}`);
  await enter(page, 'Add an expression to watch', 'total');
  await openTab(page, 'Registers');
  await frames.nth(1).click();
  await hasValue(variable(page, 'argc'), '1');
  const divider = page.getByRole('separator', { name: 'Resize the variables pane' });
  await divider.press('ArrowLeft');
  const { x } = (await divider.boundingBox())!;
  await page.mouse.move(x, 400);
  await page.mouse.down();
  await page.mouse.move(x - 100, 400);
  await page.mouse.up();
  await button(page, 'Dark theme').click();

  await page.reload();
  await hasValue(variable(page, 'argc'), '1');
  await hasValue(variable(page, 'total', 'Watches'), '0');
  await page.getByRole('tabpanel', { name: 'Registers' }).waitFor();
  await button(page, 'Light theme').waitFor();
  expect(Math.abs((await divider.boundingBox())!.x - (x - 100))).toBeLessThan(2);
  await frames.nth(0).click();
  await hasValue(variable(page, 'x'), '3');
  await openTab(page, 'Terminal');

  relay.cut();
  await shows(page.getByRole('alert'), 'Reconnecting');
  await page.locator('[aria-label=Locals].stale').waitFor();
  await session.exec('next');
  await session.evaluate('(int) puts("meanwhile")');
  relay.restore();
  await isAt(page, '@values-next');
  await hasValue(variable(page, 'total', 'Watches'), '3');
  await hasOutput(page, /^<b>bold\?<\/b> red\s+meanwhile\s*$/);
  expect(await page.getByRole('alert').allTextContents()).toEqual([]);

  // The address alone is enough for another tab of the same browser.
  const second = await page.context().newPage();
  await second.goto(page.url());
  await isAt(second, '@values-next');
  const { x: gutter, y } = await gutterAt(second, 'return depth(');
  await second.mouse.click(gutter, y);
  await second.keyboard.press('F10');
  await enter(second, 'Add an expression to watch', 'total * 2');
  await page.bringToFront();
  await hasValue(variable(page, 'total * 2', 'Watches'), '-2');
  await page.locator('.breakpoints .dot').waitFor();

  await session.delete();
  for (const tab of [page, second]) await shows(tab.getByRole('alert'), 'The session has ended.');
});

test('a view-only link shows the session and offers no way to change it, until it is revoked', async () => {
  const session = await server.session();
  await session.stopAt(GUEST, 'values');
  const owner = await visit(browser, linkTo(session));
  await button(owner, 'Share a view-only link').click();
  await button(owner, 'Make a link').click();
  const viewer = await visit(browser, await owner.getByLabel('The link, shown only now').inputValue());
  const refused: string[] = [];
  viewer.on('response', (response) => response.status() === 403 && refused.push(response.url()));
  await viewer.reload();

  await isAt(viewer, '@values');
  await hasOutput(viewer, 'bold?');
  await variable(viewer, 'same').click();
  await hasValue(variable(viewer, 'y'), '-4');
  await viewer.locator('.cm-line', { hasText: 'Point *same' }).hover({ position: { x: 160, y: 8 } });
  await hasValue(variable(viewer, 'x', 'Value under the pointer'), '3');
  await openTab(viewer, 'Graph');
  await enter(viewer, 'Variable to draw', 'same');
  await shows(viewer.locator('.graph'), 'y-4');
  await variable(viewer, 'y').dblclick();
  const { x, y } = await gutterAt(viewer, '@values-next');
  await viewer.mouse.click(x, y);
  await viewer.keyboard.press('F10');
  expect(await viewer.getByRole('tab').allTextContents()).toEqual(['Terminal', 'Console', 'Graph', 'Plot']);
  expect(await button(viewer, /Step|Continue|Share|Add a/).count()).toBe(0);
  expect(await viewer.getByLabel(/New value|Add an expression/).count()).toBe(0);

  await session.put('/variables', { expression: 'corner.y', value: '9' });
  await hasValue(variable(viewer, 'y'), '9');
  await session.exec('next');
  await isAt(viewer, '@values-next');
  expect(refused).toEqual([]);
  expect((await session.get()).refCount).toBe(2);

  await button(owner, 'Revoke').click();
  await shows(viewer.getByRole('alert'), 'expired or was revoked');
  await button(owner, 'Revoke').waitFor({ state: 'detached' });
});
