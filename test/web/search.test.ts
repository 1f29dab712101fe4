/** Finding one value among many, and what a stretch of the program changed. */
import { expect, test } from 'vitest';
import { lineOf } from '../support/programs.js';
import { serverForFile } from '../support/server.js';
import { audit } from './audit.js';
import {
  browserForFile,
  button,
  enter,
  hasValue,
  linkTo,
  menuOf,
  shows,
  variable,
  visit,
} from './browser.js';

const PLANTED = 'web/planted.cc';
const server = await serverForFile();
const browser = await browserForFile();

test('a search leads to a row however far or deep, and changes are marked, gone to and listed', async () => {
  const session = await server.session();
  await session.stopAt(PLANTED, 'round');
  await session.post('/breakpoints', { file: 'planted.cc', line: lineOf(PLANTED, 'round') });
  const page = await visit(browser, linkTo(session));
  await page.setViewportSize({ width: 1280, height: 720 });
  const panel = page.getByRole('tabpanel');
  const finder = page.getByRole('search');
  const matches = finder.getByRole('listbox').getByRole('option');
  const selected = (tree: string) =>
    page.getByRole('tree', { name: tree }).getByRole('treeitem', { selected: true });

  await enter(page, 'Search the variables', 'mallory');
  await shows(finder, /1 match in [\d,]+ values/);
  await shows(matches, 'archive[9000].owner');
  await matches.click();
  await shows(selected('Globals'), 'owner"mallory"');
  await page.getByText(/Show 100 of the 8,990 before/).waitFor({ state: 'attached' });

  await enter(page, 'Search the variables', '424242');
  await matches.filter({ hasText: '424242' }).click();
  await shows(selected('Locals'), 'value424242');
  await shows(page.getByRole('tree', { name: 'Locals' }), '… far below');
  await audit(page, 'deep-match', '[aria-label=Locals]');
  await selected('Locals').dblclick();
  await enter(page, 'New value of value', '1');
  await shows(finder, 'No match');
  await shows(page.getByRole('tree', { name: 'Locals' }), /… far below.*next.*value1/);

  await page.getByLabel('Search by').selectOption('where');
  await page.getByLabel('Type that has those members').fill('Order');
  await enter(page, 'Search the variables', 'price < 0 && owner == "kim"');
  await shows(finder, /2 matches.*book\[7001\].*archive\[7001\]/);
  await button(page, 'Clear the search').click();
  await button(page, 'Collapse all locals').click();

  await menuOf(variable(page, 'book'), 'Show as table');
  await enter(page, 'Rows where', 'cost < 0');
  await shows(panel.getByRole('alert'), 'cost');
  await enter(page, 'Rows where', 'price < 0');
  await shows(panel, /2 of 10,000 rows.*7001.*7003/);

  await menuOf(variable(page, 'book'), 'Pin');
  await shows(panel, 'Kept, to compare');
  await page.keyboard.press('F5');
  await hasValue(variable(page, 'round'), '1');
  await shows(panel, /1 change.*book\[9950\].price1→101/);
  await variable(page, 'book').getByRole('img', { name: 'Changed inside' }).waitFor();
  expect(await page.getByRole('img', { name: 'Changed inside' }).count()).toBe(1);
  await button(page, 'Next change in the locals').click();
  await shows(selected('Locals').locator('.changed'), '101');

  // An insertion in the middle is one change, and moves the other.
  await page.keyboard.press('F5');
  await shows(panel, /2 changes.*book\[5000\]added.*book\[9951\].price101→201.*1 change/);
  await panel.getByText('book[9951].price').click();
  await shows(selected('Locals'), 'price201');
  await audit(page, 'changes', '[role=tabpanel], [aria-label=Locals]');

  await button(page, 'Unpin book').click();
  await page.goto('about:blank');
  await expect.poll(async () => (await session.get('/snapshots')).items).toEqual([]);
}, 300_000);
