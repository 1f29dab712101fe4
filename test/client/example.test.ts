import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compile, lineOf, ROOT, run } from '../support/programs.js';
import { serverForFile, TOKEN } from '../support/server.js';

const server = await serverForFile();

function example(args: string[], env: NodeJS.ProcessEnv = {}) {
  return run(join(ROOT, 'node_modules/.bin/tsx'), ['examples/walk-locals.ts', ...args], {
    cwd: ROOT,
    env: { ...process.env, VARWALK_TOKEN: undefined, VARWALK_URL: undefined, ...env },
  });
}

test("given the printed link, it prints the example program's locals and leaves no session", async () => {
  const { stdout } = await example([`${server.url}/#token=${TOKEN}`]);
  expect(stdout).toContain('gdbengine offers IDebugger');
  expect(stdout).toMatch(/Stopped in main.* at .*program\.cc:\d+/);
  expect(stdout).toContain('hour = 5');
  expect(stdout).toContain('name = "Market"');
  expect(stdout).toMatch(/\* = same as #\d+/);
  await expect.poll(() => server.get('/v1/sessions')).toMatchObject({ items: [] });
});

test('it takes its server from the environment, and any program', async () => {
  const args = [await compile('web/guest.cc'), `guest.cc:${lineOf('web/guest.cc', 'values')}`];
  const { stdout } = await example(args, { VARWALK_URL: server.url, VARWALK_TOKEN: TOKEN });
  expect(stdout).toContain('widest = 18446744073709551615');
  expect(stdout).toContain('colour = Green');
});

test('with no token it says what to give', async () => {
  await expect(example([])).rejects.toMatchObject({
    code: 1,
    stderr: expect.stringContaining('VARWALK_TOKEN'),
  });
});
