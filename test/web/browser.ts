import { join } from 'node:path';
import { type Browser, chromium, type Locator, type Page } from 'playwright-core';
import { afterAll, expect, onTestFinished } from 'vitest';
import which from 'which';
import type { TestSession } from '../support/api.js';

const PATIENCE_MS = Number(process.env.BROWSER_PATIENCE_MS ?? 40_000);

/** A refused or cut request is logged by the browser itself, however well the page deals with it. */
const NETWORK_NOISE = /status of 4\d\d|net::ERR_(CONNECTION|EMPTY|SOCKET)|^WebSocket connection to/;

/** At the top of a test file. */
export async function browserForFile(): Promise<Browser> {
  const browser = await chromium.launch({ executablePath: await which('chromium') });
  afterAll(() => browser.close());
  return browser;
}

/** Opens a link in a fresh profile. The test fails on any console error, exception or policy violation. */
export async function visit(browser: Browser, link: string): Promise<Page> {
  const context = await browser.newContext({ viewport: { width: 1440, height: 860 }, locale: 'en-GB' });
  context.setDefaultTimeout(PATIENCE_MS);
  const faults: string[] = [];
  context.on('weberror', (fault) => faults.push(String(fault.error().stack)));
  context.on('console', (message) => {
    const isNoise = NETWORK_NOISE.test(message.text()) && !message.location().url.includes('favicon');
    const isAsset = message.text().includes('status of') && message.location().url.includes('/assets/');
    if (message.type() === 'error' && (!isNoise || isAsset)) faults.push(message.text());
  });
  await context.addInitScript(
    "addEventListener('securitypolicyviolation', (event) => console.error('Policy:', event.violatedDirective))",
  );
  const page = await context.newPage();
  onTestFinished(async ({ task }) => {
    const folder = process.env.SCREENSHOTS;
    if (folder && task.result?.state === 'fail') await page.screenshot({ path: join(folder, 'failed.png') });
    await context.close();
    if (faults.length > 0) throw new Error(`The page reported:\n${faults.join('\n')}`);
  });
  await page.goto(link);
  return page;
}

export function linkTo({ url, token, id }: Pick<TestSession, 'url' | 'token' | 'id'>): string {
  return `${url}/#token=${token}&session=${id}`;
}

export function button(page: Page | Locator, name: string | RegExp): Locator {
  return page.getByRole('button', { name, exact: true });
}

export function openTab(page: Page, name: string): Promise<void> {
  return page.getByRole('tab', { name, exact: true }).click();
}

export function choose(page: Page, item: string): Promise<void> {
  return page.getByRole('menu').getByText(item, { exact: true }).click();
}

export async function enter(page: Page, label: string, text: string): Promise<void> {
  await page.getByLabel(label, { exact: true }).fill(text);
  await page.keyboard.press('Enter');
}

/** A dialog takes every key until its answer has come, which can be after the page shows the change. */
export function dialogCloses(page: Page): Promise<void> {
  return page.getByRole('dialog').waitFor({ state: 'detached' });
}

/** Enters the last field of a dialog that will be accepted. */
export async function submit(page: Page, label: string, text: string): Promise<void> {
  await enter(page, label, text);
  await dialogCloses(page);
}

/** The first row with this name in a tree that has all its rows of the present stop. */
export function variable(page: Page, name: string, tree = 'Locals'): Locator {
  const named = page.locator('.name').getByText(name, { exact: true });
  const rows = page
    .locator(`[role=tree][aria-label="${tree}"]:not(.stale, [aria-busy=true])`)
    .getByRole('treeitem');
  return rows.filter({ has: named }).first();
}

/** The number beside the source line that holds a text. */
export async function gutterAt(page: Page, text: string): Promise<{ x: number; y: number }> {
  const line = page.locator('.cm-line', { hasText: text }).first();
  await line.scrollIntoViewIfNeeded();
  const { y, height } = (await line.boundingBox())!;
  return { x: (await page.locator('.cm-gutters').boundingBox())!.x + 12, y: y + height / 2 };
}

/** Waits until what a locator finds holds the text. */
export async function shows(locator: Locator, expected: string | RegExp): Promise<void> {
  const text = async () => (await locator.allTextContents()).join('\n').replaceAll('\u00a0', ' ');
  await expect.poll(text, { timeout: PATIENCE_MS }).toMatch(expected);
}

export function hasValue(row: Locator, expected: string): Promise<void> {
  return expect
    .poll(() => row.locator('.value').allTextContents(), { timeout: PATIENCE_MS })
    .toEqual([expected]);
}

export function isAt(page: Page, sourceText: string): Promise<void> {
  return shows(page.locator('[data-state=stopped] .cm-line.current'), sourceText);
}

export function hasStatus(page: Page, expected: string | RegExp): Promise<void> {
  return shows(page.getByRole('status', { name: 'Status' }), expected);
}

export function hasOutput(page: Page, expected: string | RegExp): Promise<void> {
  return shows(page.locator('.xterm-rows > div'), expected);
}

export async function menuOf(row: Locator, item: string): Promise<void> {
  await row.click({ button: 'right' });
  await choose(row.page(), item);
}

/** What an action puts on the clipboard. */
export async function copiedBy(page: Page, action: () => Promise<unknown>): Promise<string> {
  await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  await page.evaluate('navigator.clipboard.writeText("")');
  await action();
  const read = () => page.evaluate<string>('navigator.clipboard.readText()');
  await expect.poll(read, { timeout: PATIENCE_MS }).not.toBe('');
  return read();
}
