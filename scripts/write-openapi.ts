/** Writes openapi/openapi.json from the built-in interfaces. A test fails when that file is stale. */
import { writeFile } from 'node:fs/promises';
import { pino } from 'pino';
import { Catalogue } from '../src/engine/dynmods/catalogue.js';
import { BUILTIN_DYNMODS } from '../src/engine/modules/builtin.js';
import { buildApp } from '../src/server/app.js';
import { completeSettings } from '../src/server/settings.js';

const settings = completeSettings();
const catalogue = new Catalogue(BUILTIN_DYNMODS, settings);
const { app } = await buildApp({ settings, catalogue, token: 'unused', log: pino({ level: 'silent' }) });
await writeFile(
  new URL('../openapi/openapi.json', import.meta.url),
  `${JSON.stringify(app.swagger(), null, 2)}\n`,
);
await app.close();
