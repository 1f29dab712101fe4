import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { Json } from '../../../support/contract.js';
import { ROOT, run, scratchFolder } from '../../../support/programs.js';
import { serverForFile } from '../../../support/server.js';
import { stoppedIn } from '../../../support/walks.js';

const session = await stoppedIn(await serverForFile(), 'search/heap.cc');

async function readWithMemlab(text: string): Promise<Json[]> {
  const folder = await scratchFolder();
  const [file, found] = [join(folder, 'program.heapsnapshot'), join(folder, 'objects.json')];
  await writeFile(file, text);
  await run(process.execPath, [join(ROOT, 'test/memlab/read.js'), file, found], {
    env: { ...process.env, TMPDIR: folder },
  });
  return JSON.parse(await readFile(found, 'utf8'));
}

test('memlab finds the sizes that each object has and retains', async () => {
  const { id } = await session.post('/snapshots', { expression: 'owner', followPointers: true });
  const { text } = await session.request('GET', `/snapshots/${id}/export?format=heapsnapshot`);
  const objects = await readWithMemlab(text);
  const sizes = (type: string) =>
    objects.filter(({ name }) => name === type).map(({ self, retained }) => [self, retained]);

  expect(sizes('Blob')).toEqual(Array(5).fill([1000, 1000]));
  // What two objects lead to is retained by neither, and a pointer into it adds nothing.
  expect(sizes('Cache')).toEqual([[48, 5048]]);
  expect(sizes('Index')).toEqual([[16, 16]]);
  expect(sizes('Shared')).toEqual([[4000, 4000]]);
  expect(sizes('Cell').map(([, retained]) => retained)).toEqual([
    400, 360, 320, 280, 240, 200, 160, 120, 80, 40,
  ]);
  const samples = 56 + 300 * 8 + 100;
  expect(sizes('Samples')).toEqual([[56, samples]]);
  const table = 48 + 3 * (4 + 16);
  expect(sizes('Table')).toEqual([[48, table]]);
  expect(sizes('Owner')).toEqual([[40, 40 + 16 + 5048 + 4000 + 400 + samples + table]]);
  expect(objects.find(({ name }) => name === 'Cache').edges).toEqual(
    [0, 1, 2, 3, 4].map((at) => `blobs[${at}]`).concat('shared'),
  );
});
