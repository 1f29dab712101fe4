import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { compile, run, scratchFolder } from '../../../../support/programs.js';
import { serverForFile } from '../../../../support/server.js';

const server = await serverForFile();
const program = await compile('stops/streams.c');

async function script(text: string): Promise<string> {
  const path = join(await scratchFolder(), "run it's.sh");
  await writeFile(path, text, { mode: 0o755 });
  return path;
}

describe('standard streams', () => {
  test('come from and go to files, anew at each run', async () => {
    const cwd = await scratchFolder();
    const read = (name: string): Promise<string> => readFile(join(cwd, name), 'utf8');
    await writeFile(join(cwd, "in $(x)'"), 'a\nb');
    const session = await server.session();
    const target = { kind: 'launch', program, cwd, args: ['>'], stdin: "in $(x)'" };
    await session.put('/target', { ...target, stdout: 'out *', stderr: './out *' });
    await session.exec('run');
    await session.exec('run');
    expect([await read('out *'), (await session.get('/terminal')).scrollback]).toEqual(['a\nb[>]', '']);
    await session.put('/target', { ...target, stderr: 'errors' });
    await session.exec('run');
    expect([await read('errors'), (await session.get('/terminal')).scrollback]).toEqual(['[>]', 'a\r\nb']);
  });

  test('that cannot work, or would destroy a file, are refused', async () => {
    const cwd = await scratchFolder();
    await writeFile(join(cwd, 'data'), 'precious');
    await run('mkfifo', [join(cwd, 'pipe')]);
    const session = await server.session();
    for (const [streams, cause] of [
      [{ stdin: 'missing' }, /no such file/],
      [{ stdout: 'missing/out' }, /no such file/],
      [{ stderr: '.' }, /folder/],
      [{ stdin: 'pipe' }, /pipe/],
      [{ stdin: 'data', stdout: './data' }, /also "stdin"/],
      [{ stderr: program }, /also the program/],
    ] as const) {
      await expect(session.put('/target', { kind: 'launch', program, cwd, ...streams })).rejects.toThrow(
        cause,
      );
    }
    expect(await readFile(join(cwd, 'data'), 'utf8')).toBe('precious');
  });
});

describe('a script', () => {
  test('is followed to the program that it execs, and only that meets the breakpoints', async () => {
    const inner = await script(`#!/bin/sh\nexec env WHO=$(echo me) nice '${program}' "$@"\n`);
    const outer = await script(`#!/usr/bin/env bash\nexec "${inner}" first "$@"\n`);
    const session = await server.session();
    await session.put('/fork', { follow: 'child' });
    const target = { kind: 'launch', program: outer, args: ['a b'], stdin: '/dev/null' };
    expect((await session.put('/target', target)).warnings).toBeUndefined();
    const { id } = await session.post('/breakpoints', { function: 'main' });
    for (const action of ['run', 'restart']) {
      const { stop, target: shown } = await session.exec(action);
      expect([stop.breakpoint, stop.frame.file, shown.program]).toEqual([
        id,
        expect.stringMatching(/streams.c$/),
        outer,
      ]);
    }
    expect((await session.get('/breakpoints')).items).toMatchObject([{ id, hits: 1, pending: false }]);
    expect(await session.get('/fork')).toEqual({ follow: 'child' });
    expect((await session.exec('continue')).exitCode).toBe(3);
    expect((await session.get('/terminal')).scrollback).toBe('[first][a b]');
    await session.delete(`/breakpoints/${id}`);
    await session.put('/target', { ...target, stopAtEntry: true });
    expect((await session.exec('run')).stop).toMatchObject({
      reason: 'entry',
      frame: { function: 'main', own: true },
    });
  });

  test('that execs nothing says so, and one saved with CRLF is refused', async () => {
    const session = await server.session();
    const socket = await session.connect();
    await session.put('/target', { kind: 'launch', program: await script('#!/bin/sh\n/bin/true\nexit 4\n') });
    expect((await session.exec('run')).exitCode).toBe(4);
    expect((await socket.next('warning')).message).toContain('"exec"');
    const saved = await script('#!/bin/sh\r\nexit\r\n');
    await expect(session.put('/target', { kind: 'launch', program: saved })).rejects.toThrow(/LF line ends/);
  });
});
