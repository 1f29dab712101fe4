/** Teaching the page a C program's containers. */
import { expect, test } from 'vitest';
import { EMPTY_NATVIS, element, withEntry } from '../../src/web/views/natvis-text.js';
import { serverForFile } from '../support/server.js';
import { audit } from './audit.js';
import {
  browserForFile,
  button,
  enter,
  hasValue,
  linkTo,
  menuOf,
  openTab,
  shows,
  submit,
  variable,
  visit,
} from './browser.js';

const QUEUE = 'web/queue.c';
const server = await serverForFile();
const browser = await browserForFile();

test("an entry replaces that of its own member, and leaves the user's text as it is", () => {
  const item = (member: string, text: string) => ({
    type: 'Box<int>',
    member,
    lines: element('Item', text, { Name: member }),
  });
  const typed = EMPTY_NATVIS.replace('</Auto', '  <!-- 😀 mine -->\r\n  <Type Name="Other"/>\n</Auto');
  const text = [item('a', 'old'), item('b', '"$&" < 1'), item('a', 'new')].reduce(withEntry, typed);
  expect(text.slice(text.indexOf('  <!--'))).toBe(
    `  <!-- 😀 mine -->\r
  <Type Name="Other"/>
  <Type Name="Box&lt;int&gt;">
    <Expand v:Fields="true">
      <Item Name="a">new</Item>
      <Item Name="b">&quot;$&amp;&quot; &lt; 1</Item>
    </Expand>
  </Type>
</AutoVisualizer>
`,
  );
  expect(withEntry('<AutoVisualizer/>', item('a', 'x'))).toMatch(/<Expand xmlns:v=.*<\/AutoVisualizer>$/s);
});

test("a row's menu writes views that lead to the bad job, the panel edits them, and the next session has them", async () => {
  const session = await server.session();
  await session.stopAt(QUEUE, 'filled');
  const page = await visit(browser, 'about:blank');
  await page.setViewportSize({ width: 1280, height: 720 });
  // As the first release stored them.
  const program = (await session.get()).target.program;
  const stored = { watches: { [`:${program}`]: ['queue.count'] }, panes: { 'the locals': 75 }, radix: 10 };
  await page.goto(server.url);
  for (const [key, value] of Object.entries(stored))
    await page.evaluate(`localStorage.setItem('varwalk:${key}', ${JSON.stringify(JSON.stringify(value))})`);
  await page.goto('about:blank');
  await page.goto(linkTo(session));
  await hasValue(variable(page, 'queue.count', 'Watches'), '40');
  expect(await page.getByRole('separator', { name: 'Resize the locals' }).getAttribute('aria-valuenow')).toBe(
    '75',
  );

  await variable(page, 'queue').click();
  await menuOf(variable(page, 'samples'), 'Show as array of…');
  expect(await page.getByLabel('Length').inputValue()).toBe('count');
  await enter(page, 'Length', 'cuont');
  await shows(page.getByRole('dialog').getByRole('alert'), 'cuont');
  await audit(page, 'view-dialog', 'dialog');
  await submit(page, 'Length', 'count');
  await shows(variable(page, 'samples'), '(40) [0, 0');

  await menuOf(variable(page, 'head'), 'Show as a linked list by…');
  await submit(page, 'Member that points to the next', 'next');
  await shows(variable(page, 'head'), '(5) [');
  await variable(page, 'head').click();
  await variable(page, '[3]').click();
  await menuOf(variable(page, 'payload'), 'Show as type…');
  await submit(page, 'Type', 'struct job');
  await shows(variable(page, 'payload'), '{id: 4, priority: -1}');

  await menuOf(variable(page, 'loose'), 'Show as array of…');
  await submit(page, 'Length', '3');
  await shows(page.getByRole('tree', { name: 'Watches' }), '(3) [0, 0, 77]');

  await menuOf(variable(page, 'rest'), 'Show as a linked list by…');
  await submit(page, 'Member that points to the next', 'next');
  await variable(page, 'rest').click();
  await shows(variable(page, '[list]'), '(4) [');

  await openTab(page, 'Views');
  const panel = page.getByRole('tabpanel');
  const diagnostics = panel.getByRole('list', { name: 'Diagnostics' });
  const written: string = (await session.get('/views')).items[0].text;
  const apply = async (text: string) => {
    await panel.getByLabel('Natvis text').press('Control+a');
    await page.keyboard.insertText(text);
    await button(panel, 'Apply').click();
  };
  await apply(written.replace('</Size>', '</Sighs>'));
  await shows(diagnostics, /Line 9: .*Nothing was applied/);
  await apply(written.replace('<Size>count', '<Size>length'));
  await shows(diagnostics, /Line 9, for Queue: Queue has no member "length"/);
  await audit(page, 'views', '[role=tabpanel], [aria-label=Locals]');
  await apply(written.replace('<Expand', '<DisplayString>{count} samples</DisplayString><Expand'));
  await shows(variable(page, 'queue').locator('.note'), '40 samples');

  const next = await server.session();
  await next.stopAt(QUEUE, 'filled');
  await page.goto(linkTo(next));
  await expect.poll(async () => (await next.get('/views')).items).toHaveLength(1);
  await shows(variable(page, 'queue'), /40 samples.*samples: \(40\)/);
}, 300_000);
