import { mkdir, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/programs.js';
import { serverForFile } from '../support/server.js';

const server = await serverForFile();
const complete = (prefix: string) => server.get(`/v1/paths?${new URLSearchParams({ prefix })}`);

test('paths are completed as in a shell, and a long list says that it is cut', async () => {
  const folder = await scratchFolder();
  await mkdir(join(folder, 'a dir'));
  await writeFile(join(folder, 'app'), '', { mode: 0o755 });
  await Promise.all(['app.c', '.hidden', 'é'].map((name) => writeFile(join(folder, name), '')));
  await symlink('a dir', join(folder, 'alias'));
  await symlink('nowhere', join(folder, 'absent'));
  const listed = async (start: string) =>
    (await complete(`${folder}/${start}`)).items.map(
      ({ path, executable }: { path: string; executable: boolean }) =>
        path.slice(folder.length + 1) + (executable ? '*' : ''),
    );
  expect(await listed('')).toEqual(['a dir/', 'absent', 'alias/', 'app*', 'app.c', 'é']);
  expect(await listed('.')).toEqual(['.hidden']);
  expect(await listed('alias/../ap')).toEqual(['alias/../app*', 'alias/../app.c']);
  expect(await listed('app/')).toEqual([]);
  expect((await complete('package.')).items).toEqual([{ path: 'package.json', executable: false }]);

  await Promise.all(Array.from({ length: 201 }, (_, at) => writeFile(join(folder, `many${at}`), '')));
  expect(await complete(`${folder}/many`)).toMatchObject({ items: { length: 200 }, more: true });
});
