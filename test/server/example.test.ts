import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { prepareExample } from '../../src/server/example/index.js';
import { scratchFolder } from '../support/programs.js';
import { serverForTest } from '../support/server.js';

afterEach(() => void vi.unstubAllEnvs());

test('a prebuilt example needs no compiler and no folder', async () => {
  const empty = await scratchFolder();
  const prebuilt = join(empty, 'program');
  await writeFile(prebuilt, '');
  vi.stubEnv('PATH', empty);
  const folder = vi.fn(scratchFolder);
  expect(await prepareExample(folder, prebuilt)).toMatchObject({
    program: prebuilt,
    file: expect.stringMatching(/program\.cc$/),
  });
  expect(folder).not.toHaveBeenCalled();
});

test('a missing or broken compiler is named, with the remedy', async () => {
  const session = await (await serverForTest()).session({ dynmods: [] });
  const tools = await scratchFolder();
  vi.stubEnv('PATH', tools);
  await expect(session.post('/example')).rejects.toThrow(/tool_missing.*needs a C\+\+ compiler.*apt-get/);

  await writeFile(join(tools, 'clang++'), '#!/bin/sh\necho no cstdio here >&2\nexit 1\n', { mode: 0o755 });
  await expect(session.post('/example')).rejects.toThrow(
    /tool_missing.*clang\+\+ could not build.*no cstdio here/s,
  );
});
