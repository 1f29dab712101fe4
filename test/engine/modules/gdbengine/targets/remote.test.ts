import { expect, test } from 'vitest';
import { lineMatching, startBystander, startProcess } from '../../../../support/processes.js';
import { compile } from '../../../../support/programs.js';
import { serverForFile } from '../../../../support/server.js';

const server = await serverForFile();
const program = await compile('behave.c');

async function startGdbserver(option: string, ...command: string[]): Promise<string> {
  const child = startProcess('gdbserver', [option, '127.0.0.1:0', ...command]);
  return `127.0.0.1:${(await lineMatching(child.stderr, /Listening on port (\d+)/))[1]}`;
}

test("what a monitor command prints is its answer, and not the program's output", async () => {
  const session = await server.session();
  await session.put('/target', { kind: 'remote', program, address: await startGdbserver('--once', program) });
  expect((await session.post('/console', { command: 'monitor help' })).output).toContain('monitor commands');
  expect((await session.get('/terminal')).scrollback).toBe('');
});

test('gdbserver --multi starts a program, starts it again, and attaches', async () => {
  const probe = await startGdbserver('--once', program);
  const session = await server.session();
  await session.put('/target', { kind: 'remote', program, address: probe });
  await session.delete('/target');
  // It listens anew for each connection, so it needs a port of its own: the one that has just come free.
  await lineMatching(startProcess('gdbserver', ['--multi', probe]).stderr, /Listening/);
  const target = { kind: 'remote', address: probe };
  await expect(session.put('/target', target)).rejects.toThrow(/no program yet/);
  await expect(session.put('/target', { ...target, program, remoteProgram: '/no/such' })).rejects.toThrow(
    /no\/such/,
  );
  expect((await session.put('/target', { ...target, program, args: ['spin', `a "b $c`] })).state).toBe(
    'stopped',
  );
  await session.post('/breakpoints', { function: 'main' });
  await session.exec('continue');
  expect(await session.evaluate('argv[2]')).toContain(`"a \\"b $c"`);
  await session.exec('restart');
  expect((await session.exec('continue')).stop.frame.function).toBe('main');
  const pid = await startBystander(program, ['spin']);
  expect((await session.put('/target', { ...target, program, pid })).target.pid).toBe(pid);
  expect((await session.get('/threads')).items).toMatchObject([{ tid: pid }]);
});
