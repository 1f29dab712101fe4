import { expect, test } from 'vitest';
import { TestSession } from '../support/api.js';
import { isAlive, startBystander, stateOf } from '../support/processes.js';
import { compile, lineOf } from '../support/programs.js';
import { ready, varwalk } from './command.js';

async function debug(...args: string[]) {
  const server = await ready(['debug', '--port', '0', ...args]);
  return { ...server, session: new TestSession(server.api.url, server.api.token, server.sessionId) };
}

test('the link opens a session with the program loaded, which outlives a page', async () => {
  const program = await compile('behave.c');
  const args = ['spin', '--port', '--', 'two words', ''];
  const { session, seen } = await debug(program, '--cwd', '/usr', '--', ...args);
  await (await session.connect()).close();
  expect(await session.get()).toMatchObject({ state: 'loaded', target: { program, args, cwd: '/usr' } });
  expect(seen.stderr).toBe('');
});

test('--at runs to a breakpoint, and a drain does not wait for the command itself', async () => {
  const line = lineOf('behave.c', 'tick');
  const flags = ['--at', 'crash', '--at', `behave.c:${line}`, '--drain-seconds', '3600'];
  const { session, child, ended } = await debug(await compile('behave.c'), ...flags, '--', 'spin');
  await expect.poll(() => session.get()).toMatchObject({ stop: { frame: { function: 'tick', line } } });
  const { target } = await session.get();
  child.kill('SIGINT');
  expect((await ended).code).toBe(0);
  expect(isAlive(target.pid)).toBe(false);
});

test('--pid attaches, and the process runs on afterwards', async () => {
  const pid = await startBystander(await compile('behave.c'), ['spin']);
  const { session, child, ended } = await debug('--pid', String(pid));
  expect(await session.get()).toMatchObject({ state: 'stopped', target: { kind: 'attach', pid } });
  child.kill('SIGINT');
  await ended;
  await expect.poll(() => stateOf(pid)).toMatch(/[RS]/);
});

test.for([
  [['./nonexistent'], 1, /There is no file ".*\/nonexistent"/],
  [[], 2, /Name a program/],
  [['true', '--env', 'NAME'], 2, /--env must be NAME=VALUE/],
  [['true', '--at', '12'], 2, /--at must be FILE:LINE/],
  [['true', '--core', 'core', '--', 'argument'], 2, /takes no arguments/],
] as const)('%j gets one line and no link', async ([args, code, message]) => {
  const result = await varwalk(['debug', '--port', '0', ...args]);
  expect(result).toEqual({ code, stdout: '', stderr: expect.stringMatching(/^varwalk: .*\n$/) });
  expect(result.stderr).toMatch(message);
});
