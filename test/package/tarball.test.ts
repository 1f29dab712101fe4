/** The package as a user gets it: packed, and installed outside the checkout. */
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { VERSION } from '../../src/engine/version.js';
import { ready } from '../cli/command.js';
import { ROOT, run } from '../support/programs.js';

let folder: string;
let packed: string[];

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), 'varwalk-package-'));
  // Other tests are using dist/, so it is packed as it stands.
  const { stdout } = await run('npm', ['pack', '--ignore-scripts', '--json', '--pack-destination', folder], {
    cwd: ROOT,
  });
  const [{ filename, files }] = Object.values<{ filename: string; files: { path: string }[] }>(
    JSON.parse(stdout),
  );
  packed = files.map(({ path }) => path);
  await writeFile(join(folder, 'package.json'), '{"type": "module"}');
  // With no install script, nothing can be compiled or downloaded.
  const flags = ['--ignore-scripts', '--prefer-offline', '--no-audit', '--no-fund'];
  await run('npm', ['install', ...flags, `./${filename}`], { cwd: folder });
}, 400_000);
afterAll(() => rm(folder, { recursive: true, force: true }));

test('holds what runs, and nothing left over', async () => {
  const { bin, exports } = JSON.parse(await readFile(join(ROOT, 'package.json'), 'utf8'));
  const promised = JSON.stringify({ bin, exports }).match(/(dist|openapi)\/[^"]+/g)!;
  expect(packed).toEqual(expect.arrayContaining([...promised, 'LICENSE', 'deploy/nginx/nginx.conf']));
  expect(packed.filter((path) => /__pycache__|\.pyc$|\.inputs$|^(src|test)\//.test(path))).toEqual([]);
});

test('its command serves the page, stops a program and walks it', async () => {
  const main = join(folder, 'node_modules/.bin/varwalk');
  expect((await run(main, ['--version'])).stdout).toBe(`${VERSION}\n`);
  const { link, api } = await ready(['serve', '--port', '0'], { main, cwd: folder });
  const { stdout } = await run(join(ROOT, 'node_modules/.bin/tsx'), ['scripts/try-server.ts', link.href], {
    cwd: ROOT,
  });
  expect(stdout).toMatch(/walked \d+ nodes/);
  // Each dynmod is imported for this, and so needs its dependencies.
  const { items } = await api.get('/v1/dynmods');
  expect(items.filter(({ usable }: { usable: boolean }) => !usable)).toEqual([]);
});

test('its libraries can be imported, with types', async () => {
  const source = `import { Client } from 'varwalk/client';
import { Variant } from 'varwalk/models';
import * as kit from 'varwalk/dynmod';
import * as main from 'varwalk';
const pair: [string, number] = Variant.of('(si)', ['a', 1]).get('(si)');
// @ts-expect-error: the types are not \`any\`
const wrong: number = Client;
console.log(pair.join(), main.Client === Client, typeof kit.defineInterface, typeof wrong);
`;
  await writeFile(join(folder, 'user.ts'), source);
  const flags = ['--strict', '--skipLibCheck', '--module', 'nodenext', '--target', 'esnext'];
  await run(join(ROOT, 'node_modules/.bin/tsc'), [...flags, 'user.ts'], { cwd: folder });
  expect((await run(process.execPath, ['user.js'], { cwd: folder })).stdout).toBe(
    'a,1 true function function\n',
  );
});
