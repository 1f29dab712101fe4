/** Finding planted faults in values that are too large to read, on a small screen. */
import { readFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { lineOf } from '../support/programs.js';
import { serverForFile } from '../support/server.js';
import { audit } from './audit.js';
import {
  browserForFile,
  button,
  choose,
  dialogCloses,
  enter,
  gutterAt,
  hasStatus,
  linkTo,
  menuOf,
  shows,
  variable,
  visit,
} from './browser.js';

const PLANTED = 'web/planted.cc';
const PANEL = '[role=tabpanel]';
const server = await serverForFile();
const browser = await browserForFile();

test('a table, an image, a graph and a timeline each show their fault at 1280 by 720', async () => {
  const session = await server.session();
  await session.stopAt(PLANTED, 'round');
  await session.post('/breakpoints', { file: 'planted.cc', line: lineOf(PLANTED, 'round') });
  const page = await visit(browser, linkTo(session));
  await page.setViewportSize({ width: 1280, height: 720 });
  const panel = page.locator(PANEL);
  const locals = page.getByRole('tree', { name: 'Locals' });

  await variable(page, 'stalls').click();
  await shows(variable(page, '[1]'), /"tea": 0x\w+ → \{name: "Leaves"/);
  expect(await locals.textContent()).not.toContain('__for_');
  await button(page, 'Show 3 variables that the compiler made').waitFor();

  await menuOf(variable(page, 'stalls'), 'Show as table');
  const cellsOf = (row: number) => panel.getByRole('row').nth(row).locator('> span').allTextContents();
  await expect.poll(() => cellsOf(2)).toEqual(['1', '"tea"', '"Leaves"', '3', '4']);
  expect(await cellsOf(0)).toEqual(['#', 'key', 'name', 'at.x', 'at.y']);
  await menuOf(variable(page, 'book'), 'Show as table');
  await shows(panel, '10,000 rows');
  expect(await panel.getByRole('row').count()).toBeLessThan(40);
  await button(panel, 'price').click();
  await expect.poll(() => cellsOf(1)).toEqual(['7001', '7001', '-3.5', '"kim"']);
  const [download] = await Promise.all([page.waitForEvent('download'), button(panel, 'Save as CSV').click()]);
  const csv = (await readFile(await download.path(), 'utf8')).split('\r\n');
  expect(csv.slice(0, 3)).toEqual([
    '\ufeff#,id,price,owner',
    '7001,7001,-3.5,kim',
    `7003,7003,-1,"'=cmd(""a,b"")"`,
  ]);
  expect(csv.length).toBe(10_002);
  await panel.getByRole('row').nth(1).dblclick();
  await shows(locals.getByRole('treeitem', { selected: true }), /\[7001\].*price: -3.5/);
  await audit(page, 'table', PANEL);
  await button(page, 'Collapse all locals').click();

  const pixel = panel.getByRole('status', { name: 'Pixel' });
  const colourAt = (x: number, y: number) =>
    page.evaluate(
      `[...document.querySelector('.picture canvas').getContext('2d').getImageData(${x}, ${y}, 1, 1).data]`,
    );
  await menuOf(variable(page, 'flag'), 'Show as image');
  await shows(pixel, '9 × 6');
  expect([await colourAt(8, 2), await colourAt(0, 3)]).toEqual([
    [200, 30, 40, 255],
    [0, 60, 255, 255],
  ]);
  await menuOf(variable(page, 'field'), 'Show as image');
  await shows(panel.getByRole('alert'), 'A pointer has no length');
  for (const size of ['Width', 'Height', 'Stride']) await enter(page, size, size.toLowerCase());
  await shows(panel.locator('.scale'), /^10\.\d+\s+90$|^10\.\d+\s+89\.\d+$/);
  await button(panel, '1 NaN').click();
  await shows(pixel, 'row 77, column 131: NaN');
  expect(await colourAt(131, 77)).toEqual([255, 0, 255, 255]);
  await audit(page, 'image', PANEL);
  await panel.getByLabel('Zoom').selectOption('8');
  await panel.locator('canvas').hover({ position: { x: 6.5 * 8, y: 5.5 * 8 } });
  await shows(pixel, /row 5, column 6: 6\d/);
  await page.keyboard.press('F5');
  await shows(pixel, 'row 5, column 6: -1');

  await menuOf(variable(page, 'tree'), 'Show as graph');
  await panel.getByRole('img', { name: '16 objects' }).waitFor();
  await audit(page, 'tree-graph', PANEL);
  const pane = (await panel.locator('.graph').boundingBox())!;
  const drawing = (await panel.locator('svg[role=img] > g').boundingBox())!;
  expect(drawing.width <= pane.width && drawing.height <= pane.height).toBe(true);
  expect((await panel.locator('.box .title').first().boundingBox())!.height).toBeGreaterThan(8);

  const { x, y } = await gutterAt(page, '@round');
  await page.mouse.click(x, y, { button: 'right' });
  await choose(page, 'Edit breakpoint…');
  await page.getByLabel('On a hit').selectOption('capture');
  await enter(page, 'Values', 'round; total');
  await dialogCloses(page);
  await page.keyboard.press('F5');
  await hasStatus(page, 'Exited');
  await shows(panel, '4 hits');
  await audit(page, 'lanes', PANEL);
  const charts = await panel.locator('.u-over').all();
  expect(charts).toHaveLength(2);
  for (const chart of charts) expect((await chart.boundingBox())!.height).toBeGreaterThan(90);
});
