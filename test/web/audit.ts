/** Checks a view in both themes. With SCREENSHOTS set to a folder, a picture of each is written there. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { AxeResults } from 'axe-core';
import type { Page } from 'playwright-core';
import { expect } from 'vitest';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/** The dark theme differs only in colour, so only contrast is checked twice. */
export async function audit(page: Page, view: string, within = 'body'): Promise<void> {
  if (!(await page.evaluate('"axe" in window'))) await page.evaluate(AXE);
  for (const theme of ['dark', 'light'] as const) {
    await page.emulateMedia({ colorScheme: theme });
    await page.locator(`html[data-theme=${theme}]`).waitFor();
    const options = {
      resultTypes: ['violations'],
      runOnly: theme === 'dark' ? ['color-contrast'] : undefined,
    };
    const { violations } = await page.evaluate<AxeResults>(
      `axe.run('${within}', ${JSON.stringify(options)})`,
    );
    const serious = violations
      .filter(({ impact }) => impact === 'serious' || impact === 'critical')
      .flatMap(({ id, nodes }) =>
        nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
      );
    expect.soft(serious, `${view}, ${theme}`).toEqual([]);
    const folder = process.env.SCREENSHOTS;
    if (folder) await page.screenshot({ path: join(folder, `${view}-${theme}.png`) });
  }
}
