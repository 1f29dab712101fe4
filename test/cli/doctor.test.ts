import { chmod } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { hardwareWatchpointsWork } from '../../src/engine/modules/gdbengine/gdb/installation.js';
import { compile } from '../support/programs.js';
import { serverForTest } from '../support/server.js';
import { fileWith, varwalk } from './command.js';

async function findings(args: string[] = [], env: NodeJS.ProcessEnv = {}) {
  const { code, stdout } = await varwalk(['doctor', '--json', ...args], { env });
  const { items } = JSON.parse(stdout) as { items: Record<string, string>[] };
  return {
    code,
    ...Object.fromEntries(items.map(({ check, result, detail }) => [check, `${result}: ${detail}`])),
  };
}

async function script(text: string): Promise<string> {
  const path = await fileWith(`#!/bin/sh\n${text}\n`);
  await chmod(path, 0o755);
  return path;
}

test('finds that this machine works', async () => {
  expect(await findings([], { VARWALK_PROT: '1' })).toMatchObject({
    code: 0,
    gdb: expect.stringMatching(/^ok: GNU gdb/),
    python: expect.stringMatching(/^ok: Python 3/),
    ptrace: expect.stringMatching(/^ok/),
    watchpoints: expect.stringMatching(
      (await hardwareWatchpointsWork('gdb')) ? /^ok/ : /^warn: .*single-steps/,
    ),
    attach: expect.stringMatching(/^ok|^warn: .*ptrace_scope is 1/),
    printers: expect.stringMatching(/^ok/),
    'dynmod varwalker': expect.stringMatching(/^ok/),
    'dynmod dapengine': expect.stringMatching(/^ok/),
    settings: expect.stringMatching(/^warn: VARWALK_PROT/),
  });
});

test('names an adapter that is missing, and still passes', async () => {
  expect(await findings(['--adapters', '{"mine": {"command": ["/nonexistent/dap"]}}'])).toMatchObject({
    code: 0,
    'adapter mine': expect.stringMatching(/^warn: .*\/nonexistent\/dap/),
  });
});

test('with no GDB, fails and says what to install', async () => {
  const { code, stdout } = await varwalk(['doctor', '--gdb', '/nonexistent']);
  expect(code).toBe(1);
  expect(stdout).toMatch(/^fail +gdb +.*not found.*apt-get install gdb/);
  expect(stdout).toMatch(/^skip +ptrace +Mend gdb first/m);
});

test('names a GDB whose Python is broken', async () => {
  const gdb = await script('PYTHONHOME=/nonexistent exec gdb "$@"');
  expect(await findings(['--gdb', gdb])).toMatchObject({
    code: 1,
    gdb: expect.stringMatching(/^fail: .*Install GDB 12 or later with Python/),
  });
});

test('names a GDB whose Python is too old, as a session that is to use it does', async () => {
  const gdb = await script(`exec gdb -iex 'python import sys; sys.version_info = (3, 8, 10)' "$@"`);
  const cause = /Python 3\.8 is too old.*Python 3\.9 or later/;
  expect(await findings(['--gdb', gdb])).toMatchObject({ code: 1, gdb: expect.stringMatching(cause) });
  await expect((await serverForTest({ gdb })).post('/v1/sessions')).rejects.toMatchObject({
    code: 'dynmod_init_failed',
    detail: expect.stringMatching(cause),
  });
});

test('says how to allow ptrace where it is forbidden', async () => {
  const gdb = await script(`exec '${await compile('ship/without-ptrace.c')}' gdb "$@"`);
  expect(await findings(['--gdb', gdb])).toMatchObject({
    code: 1,
    gdb: expect.stringMatching(/^ok/),
    ptrace: expect.stringMatching(/^fail: .*ptrace_scope.*seccomp/),
  });
});
