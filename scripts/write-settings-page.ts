/** Rewrites the table in docs/settings.md from the settings' schema. A test fails when it is stale. */
import { readFile, writeFile } from 'node:fs/promises';
import { withSettingsTable } from './settings-page.js';

const page = new URL('../docs/settings.md', import.meta.url);
await writeFile(page, withSettingsTable(await readFile(page, 'utf8')));
