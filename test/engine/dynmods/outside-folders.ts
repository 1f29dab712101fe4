/** Writes dynmods into a folder outside the checkout. */
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { ServerApi } from '../../support/api.js';
import type { Json } from '../../support/contract.js';
import { scratchFolder } from '../../support/programs.js';

export interface Written {
  /** An object gets a name, a version and a summary; text and bytes are written as they are. */
  manifest?: object | string | Buffer;
  code?: string;
}

export const IDLE = 'export default { init: () => ({ services: {} }) };';

export async function dynmodFolder(dynmods: Record<string, Written>, root?: string): Promise<string> {
  const folder = root ?? (await scratchFolder());
  for (const [name, { manifest = {}, code = IDLE }] of Object.entries(dynmods)) {
    const verbatim = typeof manifest === 'string' || Buffer.isBuffer(manifest);
    await mkdir(join(folder, name), { recursive: true });
    await writeFile(
      join(folder, name, 'dynmod.json'),
      verbatim ? manifest : JSON.stringify({ name, version: '1', summary: 'A test.', ...manifest }),
    );
    await writeFile(join(folder, name, 'index.mjs'), code);
  }
  return folder;
}

export async function catalogueOf(server: ServerApi): Promise<Record<string, Json>> {
  const { items } = await server.get('/v1/dynmods');
  return Object.fromEntries(items.map((entry: Json) => [entry.name, entry]));
}

/** A manifest that defines one interface with one method, `act`. */
export function defining(name: string, method: object = {}, more: object = {}): object {
  const act = { verb: 'POST', path: `/${name.toLowerCase()}`, summary: 'Acts.', ...method };
  return { defines: [{ name, summary: 'A test.', methods: { act }, ...more }] };
}
